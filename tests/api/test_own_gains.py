"""The user's own gains: in the engine, in files as people save them, and in the commands."""

import json
import math

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import vlcgui
from tests.support.rooms import room
from vlcgui.cli import main

GAINS = np.array([[2e-6, 0, 1e-7], [0, 3.5e-6, 4e-7]])
ROOM = room([(3, 3), (6, 3), (9, 3)], random_ues=2, run__slots=4, run__snapshots=1)


def gains_in(path, scenario=ROOM):
    return next(vlcgui.slots(scenario, gains=path)).los


@pytest.mark.parametrize("link", ["paper", "practical"])
@pytest.mark.parametrize("scheme", ["greedy", "joint", "ufr"])
def test_the_models_own_direct_gains_give_its_rates_without_reflections(scheme, link):
    furnished = vlcgui.load_scenario("paper-example").with_fields(
        {"mobility.speed_m_per_s": 50, "run.slots": 6, "link.model": link, "link.csi_age_slots": 2}
    )
    dark = list(vlcgui.slots(furnished.with_fields({"room.bounces": 0}), scheme))
    given = vlcgui.slots(furnished, scheme, gains=[each.los for each in dark])
    for ours, theirs in zip(given, dark, strict=True):
        assert ours.rate_mbps == pytest.approx(theirs.rate_mbps)
        assert not ours.reflected.any()


def test_without_positions_priorities_are_gain_over_average_and_the_rate_is_the_papers():
    lone = room([(3, 3)], random_ues=2, run__slots=3)
    episode = vlcgui.Episode(lone, gains=[[2e-6], [1e-6]])
    first = episode.step(vlcgui.decide(episode.observe()))
    sinr = (0.53 * math.sqrt(math.pi) * 20 * 2e-6) ** 2 / (1e-22 * 20e6)
    assert first.rate_mbps == pytest.approx([20 / 4 * math.log2(1 + sinr), 0])
    slot = episode.observe()
    assert slot.priority[:, 0] == pytest.approx([2e-6, 1e-6] / first.next_average_mbps)
    with pytest.raises(vlcgui.VlcguiError, match="no other point"):
        first.sinr_at([(3, 3)])


@pytest.mark.parametrize(
    ("gains", "message"),
    [
        (GAINS.T, "3 rows and 2 columns, but needs a row for each of 2 UEs .* 3 APs; transpose"),
        ([[1, 2, 3], [4, -5, -6]], r"row 2 \(R2\), column 2 \(A2\).*negative, -5.*1 other"),
        ([[1, 2, None], [4, 5, 6]], r"row 1 \(R1\), column 3 \(A3\).*missing"),
        ([[1, 2, 3], [4, "x", 6]], "row 2 .*column 2 .*missing, or is no number"),
        (np.ma.masked_equal(GAINS, 0), "row 1 .*column 2 .*missing"),
        (GAINS * 1j, "row 1 .*column 1 .*complex"),
        ([[1, 2, 3], [4, 5]], "row 2 has 2 values, and row 1 has 3"),
        ([GAINS, GAINS, GAINS, GAINS + np.inf], "slot 4, row 1 .*infinite"),
        ([GAINS, GAINS], "has 2 slots, but a snapshot has 4; set run.slots to 2"),
        (np.ones((2, 3, 9)), "put the slots first"),
        (5, r"has the shape \(\)"),
    ],
)
def test_a_bad_matrix_is_refused_by_row_and_column(gains, message):
    with pytest.raises(vlcgui.ScenarioError, match=f"^gains: .*{message}"):
        vlcgui.run(ROOM, gains=gains)


@pytest.mark.parametrize(
    "text",
    [
        "2e-6,0,1e-7\n0,3.5e-6,4e-7\n",
        "\ufeffsep=;\r\n2,00E-06;0;1,00E-07\r\n0;3,50E-06;4,00E-07\r\n;;\r\n",
        "# measured, in the lab\n2e-06 0.0 1e-07\n  0.0   3.5e-06 4e-07",
        "0,1,2\n2e-6,0,1e-7\n0,3.5e-6,4e-7\n",
        ",0,1,2\n0,2e-6,0,1e-7\n1,0,3.5e-6,4e-7\n",
        "Gains in room 4\nUE,left,middle,right\nAnn,2e-6,0,1e-7,\nBo,0,3.5e-6,4e-7,\n",
        "\tA3\tA1\tA2\nR2\t4e-7\t0\t3.5e-6\nR1\t1e-7\t2e-6\t0\n",
        "# A3,A2,A1\n1e-7,0,2e-6\n4e-7,3.5e-6,0\n",
        "A2,note,A1,UE,A3\n3.5e-6,by the door,0,R2,4e-7\n0,,2e-6,R1,1e-7\n",
        "AP,R1,R2\nA1,2e-6,0\nA2,0,3.5e-6\nA3,1e-7,4e-7\n",
    ],
)
def test_a_table_reads_as_people_save_it(tmp_path, text):
    (tmp_path / "gains.csv").write_bytes(text.encode())
    assert gains_in(tmp_path / "gains.csv").tolist() == GAINS.tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A1,A2,A3\n2e-6,0,1e-7\n0,,4e-7\n", "row 3, column 2: the gain is missing"),
        ("NaN,0,1e-7\n0,1,4e-7\n", "row 1, column 1: the gain is missing"),
        ("2e-6,0,1e-7\n0,1\n", "row 2, column 3: the gain is missing"),
        ("-57,−60,-70\n0,1,1\n", "row 1, column 1: the gain is negative, -57.*not dB"),
        ("1,2,3\n", "has 1 row and 3 columns"),
        ("A2,A1,Ax\n1,2,3\n4,5,6\n", "in another order, and lacks 1 AP of the scenario: A3"),
        ("", "is empty"),
    ],
)
def test_a_bad_table_is_refused_by_its_own_rows_and_columns(tmp_path, text, message):
    (tmp_path / "gains.csv").write_bytes(text.encode())
    with pytest.raises(vlcgui.ScenarioError, match=f"gains.csv: .*{message}"):
        gains_in(tmp_path / "gains.csv")


def test_numpys_and_matlabs_files(tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(GAINS))
    np.savez(tmp_path / "b.npz", H=GAINS, noise=0 * GAINS)
    np.savez_compressed(tmp_path / "c.npz", anything=[GAINS] * 4, places=np.ones((2, 2)))
    scipy.io.savemat(tmp_path / "d.mat", {"mine": scipy.sparse.csc_array(GAINS), "lab": "4"})
    for name in ("a.npy", "b.npz", "c.npz", "d.mat"):
        assert gains_in(tmp_path / name).tolist() == GAINS.tolist()
    np.savez(tmp_path / "two.npz", morning=GAINS, evening=GAINS)
    np.save(tmp_path / "objects.npy", np.array([{}, {}]))
    (tmp_path / "new.mat").write_bytes(b"MATLAB 7.3 MAT-file")
    (tmp_path / "cut.npy").write_bytes((tmp_path / "a.npy").read_bytes()[:-9])
    for name, message in {
        "two.npz": "holds morning and evening",
        "objects.npy": "no NumPy file of plain numbers",
        "cut.npy": "no NumPy file of plain numbers",
        "new.mat": "-v7",
        "none.npy": "no such file",
    }.items():
        with pytest.raises(vlcgui.ScenarioError, match=message):
            gains_in(tmp_path / name)


@pytest.mark.slow
def test_the_commands_take_them_and_name_them(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    scenario = ROOM.with_fields({"run.snapshots": 2})
    vlcgui.save_scenario(scenario, "room.json")
    np.save("lab.npy", [GAINS] * 5)
    given = ["room.json", "--gains", "lab.npy", "--scheme", "greedy"]
    assert main(["run", *given, "--json", "--workers", "2", "--out", "run"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["schemes"] == vlcgui.run(scenario, "greedy", gains=GAINS).to_dict()["schemes"]
    assert printed["gains"].startswith("lab.npy, sha256 ")
    assert "Only the first 4 of the gains' 5 slots" in " ".join(printed["notes"])
    assert np.load("run/results.npz")["los"].tolist() == GAINS.tolist()
    assert printed["gains"] in (tmp_path / "run" / "summary.csv").read_text(encoding="utf-8-sig")
    assert main(["sweep", *given, "--vary", "random_ues=2,3", "--out", "sweep"]) == 2
    assert "needs a row for each of 3 UEs" in capsys.readouterr().err
