"""The paper's claims, each with what was measured and a verdict that follows from the numbers.

A claim holds if the 95% intervals support it, fails if they contradict it, and is otherwise not
resolved. Each states the rule by which its words were turned into numbers.
"""

import itertools
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.simulation.metrics.result import half_interval, samples_of
from vlcgui.studies.paper.cases import FULL_FOVS_DEG, RADII_M, PaperResults, grid_key
from vlcgui.studies.sweeps import Estimate, estimate

HOLDS = "holds"
FAILS = "does not hold"
OPEN = "not resolved"
_ABOUT = 0.15
_ALIKE = 0.02


class Claim(NamedTuple):
    claimed: str
    measured: str
    rule: str
    verdict: str


def mean_of(samples: Floats) -> Estimate:
    return Estimate(float(samples.mean()), half_interval(samples))


def ratio_of(top: Floats, bottom: Floats) -> Estimate:
    """Of the means of paired samples, with the delta method's interval."""
    ratio = float(top.mean() / bottom.mean())
    return Estimate(ratio, half_interval((top - ratio * bottom) / bottom.mean()))


def delta_of(results: PaperResults, scheme: str) -> Estimate:
    sfi = samples_of(results.of(scheme, *grid_key()), "sfi")
    return ratio_of(results.throughputs(scheme, *grid_key()), sfi)


def within(found: Estimate, low: float, high: float = math.inf) -> str:
    if low <= found.low and found.high <= high:
        return HOLDS
    return FAILS if found.high < low or high < found.low else OPEN


def all_of(verdicts: Iterable[str]) -> str:
    return max(verdicts, key=[HOLDS, OPEN, FAILS].index)


def claims(results: PaperResults) -> list[Claim]:
    checks = (_gain, _ufr_worst, _fov, _unserved, _delta, _alike, _optimum, _choices, _radius)
    return [check(results) for check in checks]


def _show(found: Estimate, style: str = ".2f") -> str:
    return f"{found.value:{style}} ± {found.ci95 or 0:{style}}"


def _listing(found: dict[str, Estimate], style: str = ".2f") -> str:
    return "; ".join(f"{name}: {_show(each, style)}" for name, each in found.items())


def _gain(results: PaperResults) -> Claim:
    ratios = {
        f"{other} at {fov}°": ratio_of(
            *(results.throughputs(s, *grid_key(fov)) for s in ("greedy", other))
        )
        for fov in FULL_FOVS_DEG
        for other in ("ufr", "fr2")
    }
    where = max(ratios, key=lambda name: ratios[name].value or 0)
    return Claim(
        "UC-VT gives up to about three times the throughput of a traditional design",
        f"{_show(ratios[where])} times {where}",
        "The largest ratio of greedy to UFR or FR-2 is from 2.55 to 3.45",
        within(ratios[where], 3 * (1 - _ABOUT), 3 * (1 + _ABOUT)),
    )


def _ufr_worst(results: PaperResults) -> Claim:
    gaps = {}
    for fov in (120, 125):
        run = results.runs[key := grid_key(fov)].schemes
        rival = min(sorted(run.keys() - {"ufr"}), key=lambda n: run[n].mean_throughput_mbps or 0)
        for name in dict.fromkeys(("fr2", rival)):
            above = results.throughputs(name, *key) - results.throughputs("ufr", *key)
            gaps[f"{name} − ufr at {fov}°"] = mean_of(above)
    return Claim(
        "UFR is the worst design once the FOV passes 115°",
        _listing(gaps) + " Mbit/s",
        "Every other scheme of Fig. 7a is above UFR at 120° and at 125°",
        all_of(within(gap, 0) for gap in gaps.values()),
    )


def _fov(results: PaperResults) -> Claim:
    narrow = grid_key(FULL_FOVS_DEG[0])
    wide = grid_key(FULL_FOVS_DEG[-1])
    losses = {
        name: mean_of(results.throughputs(name, *narrow) - results.throughputs(name, *wide))
        for name in ("greedy", "mwm", "ufr", "fr2")
    }
    return Claim(
        "Throughput falls as the FOV widens",
        f"From 110° to 125° it falls by {_listing(losses)} Mbit/s",
        "Each of these losses is above 0",
        all_of(within(loss, 0) for loss in losses.values()),
    )


def _unserved(results: PaperResults) -> Claim:
    shares = {
        name: estimate(results.of(name, *grid_key()), "unserved_fraction")
        for name in ("greedy", "mwm", "ufr", "fr2")
    }
    return Claim(
        "About 40% of 25 UEs are unserved in a slot at 120°",
        _listing(shares, ".1%"),
        "Both UC-VT schemes are from 34% to 46%",
        all_of(
            within(shares[n], 0.4 * (1 - _ABOUT), 0.4 * (1 + _ABOUT)) for n in ("greedy", "mwm")
        ),
    )


def _delta(results: PaperResults) -> Claim:
    deltas = {name: delta_of(results, name) for name in results.runs[grid_key()].schemes}
    ufr = deltas["ufr"]
    margins = (
        Estimate((each.value or 0) - (ufr.value or 0), (each.ci95 or 0) + (ufr.ci95 or 0))
        for name, each in deltas.items()
        if name != "ufr"
    )
    return Claim(
        "UFR has the lowest Δ at 120°",
        _listing(deltas, ".1f") + " Mbit/s",
        "UFR's interval lies below that of every other scheme",
        all_of(within(margin, 0) for margin in margins),
    )


def _alike(results: PaperResults) -> Claim:
    ratios = {
        f"{fov}°": ratio_of(*(results.throughputs(s, *grid_key(fov)) for s in ("greedy", "mwm")))
        for fov in FULL_FOVS_DEG
    }
    return Claim(
        "Greedy and MWM are alike",
        "greedy / mwm at " + _listing(ratios, ".3f"),
        "On the grid, the ratio of their throughputs is from 0.98 to 1.02 at every FOV",
        all_of(within(ratio, 1 - _ALIKE, 1 + _ALIKE) for ratio in ratios.values()),
    )


def _optimum(results: PaperResults) -> Claim:
    best = results.throughputs("exhaustive", *grid_key(110, 10))
    shares = {
        n: ratio_of(results.throughputs(n, *grid_key(110, 10)), best) for n in ("greedy", "mwm")
    }
    return Claim(
        "Both reach about 90% of the optimum (10 UEs, 110°)",
        _listing(shares, ".1%") + " of its throughput",
        "Both are from 85% to 95%: nearer to 90% than to the optimum itself",
        all_of(within(share, 0.85, 0.95) for share in shares.values()),
    )


def _choices(results: PaperResults) -> Claim:
    claimed = {10: 1e4, 16: 5e6, 20: 1e7}
    found = {count: mean_of(results.complexity[count].choices) for count in claimed}
    reach = math.sqrt(10)
    return Claim(
        "The search has about 1e4, 5e6 and 1e7 choices for 10, 16 and 20 UEs",
        _listing({f"{count} UEs": each for count, each in found.items()}, ".1e")
        + " (at 125°; the paper gives no FOV)",
        "Each mean is within a factor of √10",
        all_of(within(found[n], size / reach, size * reach) for n, size in claimed.items()),
    )


def _radius(results: PaperResults) -> Claim:
    def over_fovs(radius_m: float) -> Floats:
        runs = itertools.product(("greedy", "mwm"), FULL_FOVS_DEG)
        return np.mean([results.throughputs(s, "circle", fov, radius_m) for s, fov in runs], axis=0)

    loss = mean_of(over_fovs(RADII_M[0]) - over_fovs(RADII_M[1]))
    return Claim(
        "A circle of 4.5 m is slightly worse than one of 4 m",
        f"UC-VT at 4 m minus at 4.5 m, over all FOVs: {_show(loss)} Mbit/s",
        "That difference is above 0",
        within(loss, 0),
    )
