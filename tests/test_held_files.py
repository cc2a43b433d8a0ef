"""Files that another program, such as Excel, holds open."""

import base64
import threading

import pytest

import vlcgui
from tests.support.mishaps import held_open, only_on_windows, opened_after_the_check
from tests.support.rooms import room
from vlcgui import _files, _kernel_cache
from vlcgui._api import designing as api
from vlcgui.cli import channels, commands, designing, main
from vlcgui.export.paper import report
from vlcgui.export.run_folder import RUN_FILES
from vlcgui.studies.journal import Journal
from vlcgui.studies.paper import cases

ENDLESS = "paper-grid --set run.slots=100000000"
IS_OPEN = "it is open in another program"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    """A folder of its own, with a small dark room in `cell.json`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_files, "_PATIENCE_S", 0)
    size = {"room__width_m": 1, "room__depth_m": 1, "room__bounces": 0}
    vlcgui.save_scenario(room([(0.5, 0.5)], [(0.4, 0.4)], **size), "cell.json")


def earlier(path):
    path.parent.mkdir(exist_ok=True)
    path.write_text("earlier")
    return path


@only_on_windows
@pytest.mark.parametrize(
    ("command", "name"),
    [
        (f"run {ENDLESS} --out .", "summary.csv"),
        (f"run {ENDLESS} --out . --animation gif", "steps.gif"),
        (f"run {ENDLESS} --out . --animation png", "steps-002.png"),
        (f"sweep {ENDLESS} --vary run.seed=1,2 --out .", "sweep.csv"),
        (f"sweep {ENDLESS} --vary run.seed=1,2 --out .", "sweep.journal"),
        ("reproduce --out .", "claims.csv"),
        ("channel cell.json --out .", "channel.csv"),
        ("check cell.json --out .", "report.pdf"),
        ("compare cell.json cell.json --out .", "comparison.csv"),
        ("plan cell.json --out a.json", "a.json"),
        ("plan cell.json --out a.json --regular b.json", "b.json"),
        ("import a.csv --out a.json", "a.json"),
        ("export cell.json --out a.xlsx", "a.xlsx"),
    ],
)
def test_every_command_says_first_what_to_close(tmp_path, capsys, command, name):
    with held_open(earlier(tmp_path / name)):
        assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert f"{name}: cannot be written: {IS_OPEN}" in printed.err
    assert "Close it" in printed.err
    assert {path.name for path in tmp_path.iterdir()} == {"cell.json", name}


def test_all_files_that_are_in_the_way_are_named_at_once(tmp_path, capsys):
    for name in ("summary.csv", "slots.csv"):
        (tmp_path / name).mkdir()
    assert main(f"run {ENDLESS} --out .".split()) == 2
    assert capsys.readouterr().err.count("cannot be written") == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "module", "name", "start"),
    [
        ("run cell.json --out .", commands, "summary.csv", b"scheme,"),
        ("sweep cell.json --vary run.seed=1,2 --out .", commands, "sweep.csv", b"layout,"),
        ("channel cell.json --out .", channels, "channel.csv", b"ue,ap,"),
        ("check cell.json --out .", api, "report.pdf", b"%PDF"),
        ("compare cell.json cell.json --out .", api, "comparison.json", b"{"),
        ("plan cell.json --lamps 1 --workers 1 --out a.json", designing, "a.json", b"{"),
    ],
)
def test_a_file_that_is_opened_during_the_work_costs_no_result(
    tmp_path, capsys, command, module, name, start
):
    held = earlier(tmp_path / name)
    with opened_after_the_check(held, module):
        assert main(command.split()) == 2
    spare = held.with_stem(f"{held.stem} (new)")
    printed = capsys.readouterr()
    assert printed.out
    assert f"{name}: was not replaced: {IS_OPEN}" in printed.err
    assert spare.name in printed.err
    assert held.read_text() == "earlier"
    assert spare.read_bytes().startswith(start)
    if command.startswith("run"):
        assert {path.name for path in tmp_path.iterdir()} == {*RUN_FILES, "cell.json", spare.name}


@pytest.mark.slow
def test_the_api_writes_the_whole_report_before_it_raises(tmp_path):
    with (
        opened_after_the_check(earlier(tmp_path / "out" / "report.pdf"), api),
        pytest.raises(OSError, match=r"report \(new\)\.pdf"),
    ):
        vlcgui.check("cell.json", out="out")
    written = {path.name for path in (tmp_path / "out").iterdir()}
    assert written == {"report.pdf", "report (new).pdf", "report.html"}


@pytest.mark.slow
def test_the_papers_report_shows_the_new_figure_and_not_the_one_that_is_open(tmp_path, monkeypatch):
    short = cases.base_scenario(True).with_fields({"run.snapshots": 2, "run.slots": 1})
    monkeypatch.setattr(cases, "base_scenario", lambda _: short)
    monkeypatch.setattr(report, "_draw", lambda _, each: {f"{each.file_stem}.png": b"later"})
    with opened_after_the_check(earlier(tmp_path / "fig8.png"), commands):
        assert main(["reproduce", "--out", ".", "--workers", "1"]) == 2
    page = (tmp_path / "report.html").read_bytes()
    assert base64.b64encode(b"later") in page
    assert base64.b64encode(b"earlier") not in page


def test_a_spare_name_never_replaces_a_file(tmp_path):
    held = earlier(tmp_path / "a.csv")
    earlier(tmp_path / "a (new).csv")
    with held_open(held), pytest.raises(OSError, match="new 2"), _files.keeping_results():
        _files.write_atomically(held, b"later")
    contents = {path.name: path.read_text() for path in tmp_path.glob("a*")}
    assert contents == {"a.csv": "earlier", "a (new).csv": "earlier", "a (new 2).csv": "later"}


def test_a_save_says_what_to_close_and_makes_no_copy(tmp_path):
    with held_open(tmp_path / "cell.json"), pytest.raises(OSError, match=f"{IS_OPEN}.*Close it"):
        vlcgui.save_scenario(room(), "cell.json")
    assert [path.name for path in tmp_path.iterdir()] == ["cell.json"]


def test_a_file_that_is_held_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    holding = held_open(earlier(tmp_path / "a.csv"))
    holding.__enter__()
    sleep = _files.time.sleep

    def let_go(seconds):
        if threading.current_thread() is threading.main_thread():
            holding.__exit__(None, None, None)
        sleep(seconds)

    monkeypatch.setattr(_files, "_PATIENCE_S", 60)
    monkeypatch.setattr(_files.time, "sleep", let_go)
    _files.write_atomically("a.csv", b"later")
    assert (tmp_path / "a.csv").read_text() == "later"


def test_a_kernel_that_is_held_open_is_no_result(tmp_path, monkeypatch):
    monkeypatch.setenv("VLCGUI_CACHE_DIR", str(tmp_path))
    held = earlier(_kernel_cache.cache_folder() / "a.nbc")
    with held_open(held), _files.keeping_results():
        _kernel_cache.write_kernel("a", b"later")
    assert list(held.parent.iterdir()) == [held]


@only_on_windows
def test_a_journal_that_is_held_for_a_while_loses_no_entry(tmp_path):
    journal = Journal(tmp_path / "journal")
    with held_open(tmp_path / "journal"):
        journal.write("a", [1])
    journal.write("b", [2])
    again = Journal(tmp_path / "journal")
    assert [again.read("a"), again.read("b")] == [[1], [2]]
