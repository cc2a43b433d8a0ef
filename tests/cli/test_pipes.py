"""Output that nobody reads, as in `vlcgui ... | head`."""

import errno
import io
import os
import subprocess
import sys

import pytest

import vlcgui
from tests.support.program import MAIN
from tests.support.rooms import room
from vlcgui.cli import main

pytestmark = pytest.mark.slow

# Each command, and the last file that it writes.
COMMANDS = {
    "run cell.json --json --out .": "rate_cdf.png",
    "check cell.json --out .": "report.html",
    "compare cell.json cell.json --out .": "comparison.png",
    "plan cell.json --lamps 1 --workers 1 --out a.json": "a.json",
    "channel cell.json --out .": "impulse.csv",
    "sweep cell.json --vary run.seed=1,2 --out .": "sweep.png",
    "import a.csv --out a.json": "a.json",
}


class Refusing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, text):
        raise OSError(self.number, os.strerror(self.number))


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    size = {"room__width_m": 1, "room__depth_m": 1, "room__bounces": 0}
    vlcgui.save_scenario(room([(0.5, 0.5)], [(0.4, 0.4)], **size), "cell.json")
    (tmp_path / "a.csv").write_text("type,x,y\nAP,1,1")


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_writes_its_files_all_the_same(tmp_path, monkeypatch, command):
    """EINVAL is what Windows says of a closed pipe."""
    monkeypatch.setattr(sys, "stdout", Refusing(errno.EINVAL))
    monkeypatch.setattr(sys, "stderr", Refusing(errno.EINVAL))
    assert main(command.split()) == 1
    assert (tmp_path / COMMANDS[command]).exists()


@pytest.mark.parametrize(
    ("command", "status"),
    [("--help", 0), ("import a.csv --out a.json", 1), ("channel paper-example --json", 1)],
)
def test_a_closed_pipe_ends_in_silence(closed_pipe, command, status):
    done = subprocess.run(
        [*MAIN, *command.split()], stdout=closed_pipe, stderr=subprocess.PIPE, text=True
    )
    assert done.returncode == status
    assert "Error" not in done.stderr
    assert "cannot" not in done.stderr


@pytest.mark.parametrize("command", ["run nowhere.json", "run --nonsense"])
def test_bad_input_keeps_its_status_when_nobody_reads_the_message(closed_pipe, command):
    assert subprocess.call([*MAIN, *command.split()], stdout=closed_pipe, stderr=closed_pipe) == 2


def test_a_workers_prints_to_a_closed_pipe_do_not_fail_the_run(tmp_path, closed_pipe):
    (tmp_path / "loud.py").write_text("def loud(slot):\n    print(1)\n    return [], []")
    command = "run cell.json --plugin loud.py --scheme loud --workers 2 --set run.snapshots=4"
    done = subprocess.run([*MAIN, *command.split()], stdout=subprocess.PIPE, stderr=closed_pipe)
    assert done.returncode == 0
    assert b"loud" in done.stdout


def test_output_to_a_full_disk_is_an_error(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdout", Refusing(errno.ENOSPC))
    assert main(["import", "a.csv", "--out", "a.json"]) == 2
    assert "standard output cannot be written: No space" in capsys.readouterr().err


def test_a_command_works_without_any_streams(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["channel", "cell.json", "--out", "."]) == 0
    assert (tmp_path / "impulse.csv").exists()
