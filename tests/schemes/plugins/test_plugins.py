import dataclasses
import functools
import json

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui._files import resource_path
from vlcgui.cli import main

EXAMPLE = str(resource_path("examples/strongest_first.py"))
SHORT = ["--set", "run.snapshots=2", "--set", "run.slots=3", "--json"]
TWO_LAMPS = room([(2, 5), (12, 5)], [(2, 5), (3, 5), (12, 5)])


@pytest.mark.slow
def test_the_example_runs_beside_the_built_ins_with_any_number_of_workers(capsys):
    printed = []
    for workers in "12":
        assert main(["run", "paper-grid", "--plugin", EXAMPLE, "--workers", workers, *SHORT]) == 0
        printed.append(json.loads(capsys.readouterr().out)["schemes"])
    assert printed[0] == printed[1]
    assert list(printed[0]) == ["greedy", "mwm", "ufr", "fr2", "strongest_first"]
    assert printed[0]["strongest_first"]["mean_utility"] > printed[0]["ufr"]["mean_utility"]


@pytest.mark.slow
def test_a_function_that_copies_mwm_gets_its_numbers_also_in_workers():
    def my_matching(slot):
        from scipy.optimize import linear_sum_assignment

        weights = slot.links / slot.distance_m**3 / slot.average_mbps[:, None]
        ues, aps = linear_sum_assignment(weights, maximize=True)
        linked = slot.links[ues, aps]
        slot.links[:] = False  # harms nobody
        return aps[linked], ues[linked]

    scenario = vlcgui.load_scenario("paper-grid").with_fields({"run.snapshots": 2, "run.slots": 9})
    results = vlcgui.run(scenario, [my_matching, "mwm"], workers=2).to_dict()["schemes"]
    assert results["my_matching"] == results["mwm"]


@pytest.mark.parametrize(
    ("answer", "rule"),
    [
        (None, "must return two collections"),
        ((0, 0), "collection of whole-number indices"),
        (([0.0], [0]), "whole-number indices"),
        (([2], [0]), "AP indices must be from 0 to 1, not 2"),
        (([0], [-1]), "UE indices must be from 0 to 2, not -1"),
        ((np.ones(3, bool), [0]), "must have 2 entries"),
        (([0], [2]), "must have an active AP in view, but there is none for U3"),
        (([0], [0, 1]), "no more UEs than APs, but that of A1 has U1 and U2"),
    ],
)
def test_an_invalid_formation_names_the_rule(answer, rule):
    with pytest.raises(vlcgui.SchemeError, match=rule):
        vlcgui.run(TWO_LAMPS, lambda slot: answer)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def mine(slot):\n    print('hm')\n    return 1 / 0", "mine.py, line 3: division by zero"),
        ("def mine(slot):\n    raise SystemExit(0)", "SystemExit"),
        ("def mine(slot)\n", "SyntaxError"),
        ("import nothing_like_it", "line 1: No module named"),
        ("def helper(a, b): pass", "has no scheduler"),
        ("def greedy(slot): pass", "built-in name"),
    ],
)
def test_a_faulty_file_is_a_message(tmp_path, capsys, source, message):
    (tmp_path / "mine.py").write_text(source)
    assert main(["run", "paper-grid", "--plugin", str(tmp_path / "mine.py"), *SHORT]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert message in printed.err


def test_an_entry_point_is_found_and_imported_only_when_chosen(tmp_path, monkeypatch):
    (tmp_path / "lab_schemes.py").write_text("def first(slot):\n    return [0], [0]")
    info = tmp_path / "lab-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: lab\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        "[vlcgui.schemes]\nlab = lab_schemes:first\nbroken = not_there:first\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert (next(vlcgui.slots(TWO_LAMPS, "lab")).rate_mbps > 0).tolist() == [True, False, False]
    with pytest.raises(vlcgui.SchemeError, match="cannot be loaded from not_there:first"):
        vlcgui.run(TWO_LAMPS, "broken")


def served_by(aps, ues):
    return (next(vlcgui.slots(TWO_LAMPS, lambda slot: (aps, ues))).rate_mbps > 0).tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [bool, np.int8, np.uint8])
def test_a_mask_of_one_byte_is_a_mask(kind):
    assert served_by(np.array([0, 1], kind), np.array([0, 0, 1], kind)) == [False, False, True]
    assert served_by([0, 1], list(np.array([0, 1, 1], kind))) == [False, True, True]


@pytest.mark.filterwarnings("error")
def test_other_integers_stay_indices():
    assert served_by(np.array([0, 1]), np.array([2, 1], np.int8)) == [False, True, True]
    assert served_by([1, 0], [2]) == [False, False, True]


def test_indices_that_look_like_a_mask_get_one_warning():
    scenario = TWO_LAMPS.with_fields({"run.snapshots": 3, "run.slots": 4})
    with pytest.warns(UserWarning, match="The UEs look like a mask") as caught:
        run = vlcgui.run(scenario, lambda slot: ([0], np.array([1, 1, 1])))
    assert len(caught) == 1
    assert (run.schemes["<lambda>"].ue_throughput_mbps > 0).tolist() == [False, True, False]


def test_an_error_names_the_snapshot_and_the_slot_as_the_plug_in_saw_them():
    def late(slot):
        return [0], [1 // (2 - slot.slot) * 0]

    with pytest.raises(vlcgui.SchemeError, match=r"snapshot 21, slot 2 \(counted from 0\)"):
        list(vlcgui.slots(TWO_LAMPS.with_fields({"run.slots": 5}), late, snapshot=21))


def only(ue, slot):
    return [ue // 2], [ue]


@dataclasses.dataclass
class Only:
    """Like any dataclass that is not frozen, it cannot be hashed."""

    ue: int

    def __call__(self, slot):
        return only(self.ue, slot)


def test_a_dict_names_its_schemes():
    named = {
        "greedy": functools.partial(only, 1),
        "other": functools.partial(only, 2),
        "object": Only(0),
        "paper": "greedy",
    }
    found = vlcgui.run(TWO_LAMPS, named).to_dict()["schemes"]
    assert list(found) == list(named)
    served = [np.flatnonzero(each["ue_throughput_mbps"]).tolist() for each in found.values()]
    assert served[:3] == [[1], [2], [0]]
    assert found["paper"] == vlcgui.run(TWO_LAMPS, "greedy").to_dict()["schemes"]["greedy"]
    assert list(vlcgui.run(TWO_LAMPS, [Only(0), "ufr", "ufr"]).schemes) == ["Only", "ufr"]


def test_a_dict_whose_keys_alone_are_schemes_runs_its_keys_as_released():
    first = vlcgui.run(TWO_LAMPS, ["ufr", "mwm"])
    assert list(vlcgui.run(TWO_LAMPS, first.schemes).schemes) == ["ufr", "mwm"]
    with pytest.warns(UserWarning, match='"red" is no scheme'):
        assert list(vlcgui.run(TWO_LAMPS, {"ufr": "red"}).schemes) == ["ufr"]
    with pytest.raises(vlcgui.SchemeError, match='"jiont" is unknown'):
        vlcgui.run(TWO_LAMPS, {"mine": "jiont"})
