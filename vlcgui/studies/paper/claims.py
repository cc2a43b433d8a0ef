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
_ABOUT = 0.15  # the paper's "about" is read as within this share of its figure
_ALIKE = 0.02  # and two schemes are "alike" if they differ by no more than this share


class Claim(NamedTuple):
    """One claim of the paper, what was measured, and the rule that leads to the verdict."""

    claimed: str
    measured: str
    rule: str
    verdict: str  # HOLDS, FAILS or OPEN


def mean_of(samples: Floats) -> Estimate:
    return Estimate(float(samples.mean()), half_interval(samples))


def ratio_of(numerator: Floats, denominator: Floats) -> Estimate:
    """Return the ratio of the means of paired samples, with the delta method's interval."""
    ratio = float(numerator.mean() / denominator.mean())
    return Estimate(ratio, half_interval((numerator - ratio * denominator) / denominator.mean()))


def delta_of(results: PaperResults, scheme: str) -> Estimate:
    """Return a scheme's Δ, its throughput over its SFI (eq. 24), on the default grid."""
    sfi = samples_of(results.of(scheme, *grid_key()), "sfi")
    return ratio_of(results.throughputs(scheme, *grid_key()), sfi)


def within(found: Estimate, low: float, high: float = math.inf) -> str:
    """Return the verdict on the claim that an estimate lies between `low` and `high`."""
    if low <= found.low and found.high <= high:
        return HOLDS
    return FAILS if found.high < low or high < found.low else OPEN


def all_of(verdicts: Iterable[str]) -> str:
    """Return the verdict on several claims together, which is the worst of theirs."""
    return max(verdicts, key=[HOLDS, OPEN, FAILS].index)


def claims(results: PaperResults) -> list[Claim]:
    """Return the nine claims, each with its verdict."""
    checks = (
        _claim_of_the_gain,
        _claim_that_ufr_is_worst,
        _claim_of_the_fov,
        _claim_of_the_unserved,
        _claim_of_delta,
        _claim_that_greedy_is_like_mwm,
        _claim_of_the_optimum,
        _claim_of_the_choices,
        _claim_of_the_radius,
    )
    return [check(results) for check in checks]


def _show(found: Estimate, style: str = ".2f") -> str:
    return f"{found.value:{style}} ± {found.ci95 or 0:{style}}"


def _listing(found: dict[str, Estimate], style: str = ".2f") -> str:
    return "; ".join(f"{name}: {_show(each, style)}" for name, each in found.items())


def _greedy_over(other: str, results: PaperResults, fov_deg: int) -> Estimate:
    """Return the ratio of the throughput of `greedy` to another scheme's, on the grid."""
    key = grid_key(fov_deg)
    return ratio_of(results.throughputs("greedy", *key), results.throughputs(other, *key))


def _claim_of_the_gain(results: PaperResults) -> Claim:
    ratios = {
        f"{other} at {fov}°": _greedy_over(other, results, fov)
        for fov in FULL_FOVS_DEG
        for other in ("ufr", "fr2")
    }
    where = max(ratios, key=lambda name: ratios[name].value or 0)
    return Claim(
        claimed="UC-VT gives up to about three times the throughput of a traditional design",
        measured=f"{_show(ratios[where])} times {where}",
        rule="The largest ratio of greedy to UFR or FR-2 is from 2.55 to 3.45",
        verdict=within(ratios[where], 3 * (1 - _ABOUT), 3 * (1 + _ABOUT)),
    )


def _claim_that_ufr_is_worst(results: PaperResults) -> Claim:
    gaps = {}
    for fov in (120, 125):
        key = grid_key(fov)
        run = results.runs[key].schemes
        rival = min(sorted(run.keys() - {"ufr"}), key=lambda n: run[n].mean_throughput_mbps or 0)
        for name in dict.fromkeys(("fr2", rival)):
            above = results.throughputs(name, *key) - results.throughputs("ufr", *key)
            gaps[f"{name} − ufr at {fov}°"] = mean_of(above)
    return Claim(
        claimed="UFR is the worst design once the FOV passes 115°",
        measured=_listing(gaps) + " Mbit/s",
        rule="Every other scheme of Fig. 7a is above UFR at 120° and at 125°",
        verdict=all_of(within(gap, 0) for gap in gaps.values()),
    )


def _claim_of_the_fov(results: PaperResults) -> Claim:
    narrow = grid_key(FULL_FOVS_DEG[0])
    wide = grid_key(FULL_FOVS_DEG[-1])
    losses = {
        name: mean_of(results.throughputs(name, *narrow) - results.throughputs(name, *wide))
        for name in ("greedy", "mwm", "ufr", "fr2")
    }
    return Claim(
        claimed="Throughput falls as the FOV widens",
        measured=f"From 110° to 125° it falls by {_listing(losses)} Mbit/s",
        rule="Each of these losses is above 0",
        verdict=all_of(within(loss, 0) for loss in losses.values()),
    )


def _claim_of_the_unserved(results: PaperResults) -> Claim:
    shares = {
        name: estimate(results.of(name, *grid_key()), "unserved_fraction")
        for name in ("greedy", "mwm", "ufr", "fr2")
    }
    return Claim(
        claimed="About 40% of 25 UEs are unserved in a slot at 120°",
        measured=_listing(shares, ".1%"),
        rule="Both UC-VT schemes are from 34% to 46%",
        verdict=all_of(
            within(shares[n], 0.4 * (1 - _ABOUT), 0.4 * (1 + _ABOUT)) for n in ("greedy", "mwm")
        ),
    )


def _claim_of_delta(results: PaperResults) -> Claim:
    deltas = {name: delta_of(results, name) for name in results.runs[grid_key()].schemes}
    ufr = deltas["ufr"]
    margins = (
        Estimate((each.value or 0) - (ufr.value or 0), (each.ci95 or 0) + (ufr.ci95 or 0))
        for name, each in deltas.items()
        if name != "ufr"
    )
    return Claim(
        claimed="UFR has the lowest Δ at 120°",
        measured=_listing(deltas, ".1f") + " Mbit/s",
        rule="UFR's interval lies below that of every other scheme",
        verdict=all_of(within(margin, 0) for margin in margins),
    )


def _claim_that_greedy_is_like_mwm(results: PaperResults) -> Claim:
    ratios = {f"{fov}°": _greedy_over("mwm", results, fov) for fov in FULL_FOVS_DEG}
    return Claim(
        claimed="Greedy and MWM are alike",
        measured="greedy / mwm at " + _listing(ratios, ".3f"),
        rule="On the grid, the ratio of their throughputs is from 0.98 to 1.02 at every FOV",
        verdict=all_of(within(ratio, 1 - _ALIKE, 1 + _ALIKE) for ratio in ratios.values()),
    )


def _claim_of_the_optimum(results: PaperResults) -> Claim:
    best = results.throughputs("exhaustive", *grid_key(110, 10))
    shares = {
        n: ratio_of(results.throughputs(n, *grid_key(110, 10)), best) for n in ("greedy", "mwm")
    }
    return Claim(
        claimed="Both factor about 90% of the optimum (10 UEs, 110°)",
        measured=_listing(shares, ".1%") + " of its throughput",
        rule="Both are from 85% to 95%: nearer to 90% than to the optimum itself",
        verdict=all_of(within(share, 0.85, 0.95) for share in shares.values()),
    )


def _claim_of_the_choices(results: PaperResults) -> Claim:
    claimed = {10: 1e4, 16: 5e6, 20: 1e7}
    found = {count: mean_of(results.complexity[count].choices) for count in claimed}
    factor = math.sqrt(10)
    return Claim(
        claimed="The search has about 1e4, 5e6 and 1e7 choices for 10, 16 and 20 UEs",
        measured=_listing({f"{count} UEs": each for count, each in found.items()}, ".1e")
        + " (at 125°; the paper gives no FOV)",
        rule="Each mean is within a factor of √10",
        verdict=all_of(
            within(found[n], size / factor, size * factor) for n, size in claimed.items()
        ),
    )


def _claim_of_the_radius(results: PaperResults) -> Claim:
    def over_fovs(radius_m: float) -> Floats:
        runs = itertools.product(("greedy", "mwm"), FULL_FOVS_DEG)
        return np.mean([results.throughputs(s, "circle", fov, radius_m) for s, fov in runs], axis=0)

    loss = mean_of(over_fovs(RADII_M[0]) - over_fovs(RADII_M[1]))
    return Claim(
        claimed="A circle of 4.5 m is slightly worse than one of 4 m",
        measured=f"UC-VT at 4 m minus at 4.5 m, over all FOVs: {_show(loss)} Mbit/s",
        rule="That difference is above 0",
        verdict=within(loss, 0),
    )
