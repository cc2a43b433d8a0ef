import csv
import re

import numpy as np
import pytest

import vlcgui
from vlcgui.cli import main
from vlcgui.studies.paper.claims import FAILS, HOLDS, OPEN, all_of, ratio_of, within
from vlcgui.studies.sweeps import Estimate

pytestmark = pytest.mark.slow

STEMS = ["6a", "6b", "7a", "7b", "8", "9a", "9b", "10a", "10b", "_denser"]


def test_a_quick_reproduction_writes_every_figure_from_real_runs(tmp_path):
    assert main(["reproduce", "--quick", "--out", str(tmp_path)]) == 0
    for stem in STEMS:
        for suffix in ("csv", "svg", "pdf", "png"):
            assert (tmp_path / f"fig{stem}.{suffix}").stat().st_size > 200
    rows = csv.DictReader((tmp_path / "fig7a.csv").read_text(encoding="utf-8-sig").splitlines())
    plotted = next(row for row in rows if (row["series"], row["x"]) == ("ufr", "115"))
    fields = {"run.snapshots": 6, "run.slots": 10, "receiver.half_fov_deg": 57.5}
    alone = vlcgui.run(vlcgui.load_scenario("paper-grid").with_fields(fields), "ufr").schemes["ufr"]
    assert (float(plotted["value"]), float(plotted["ci95"])) == (
        alone.mean_throughput_mbps,
        alone.ci95_mbps,
    )
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.findall(r'(?:src|href)="(.{5})', report) == ["data:"] * len(STEMS)
    assert report.count("<tr>") == 10


@pytest.mark.parametrize(
    ("value", "verdict"), [(3, HOLDS), (2.2, OPEN), (1.8, OPEN), (1, FAILS), (9, FAILS)]
)
def test_a_verdict_follows_from_the_interval(value, verdict):
    assert within(Estimate(value, 0.5), 2, 4) == all_of([HOLDS, verdict]) == verdict


def test_the_interval_of_a_ratio_covers_the_truth_95_times_in_100():
    rng, covered = np.random.default_rng(0), 0
    for _ in range(1000):
        luck = rng.normal(0, 2, 50)
        found = ratio_of(30 + luck + rng.normal(0, 3, 50), 10 + luck / 2 + rng.normal(0, 1, 50))
        covered += found.low <= 3 <= found.high
    assert 930 < covered < 970
