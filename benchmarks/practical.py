"""The channel in time and the practical link."""

import time

import numpy as np

import vlcgui
from benchmarks.engine import GRID, slot_seconds
from benchmarks.measure import ROOT, best_of, report
from tests.optics.delays.test_impulse import barry_a

PRACTICAL = {"link.model": "practical"}
OFFICE = vlcgui.load_scenario(ROOT / "resources/examples/l-shaped-office.json")
CONVERGED_UW = np.array([0.505, 0.430, 0.258])


def _by_patches(side_m, mhz):
    """Barry's room A by the usual method, in plain NumPy: [frequency, bounce], in µW."""
    size_m = np.array([5, 5, 3])
    points_m = []
    normals = []
    reflectance = []
    for axis in range(3):
        for far in (0, 1):
            lines = [
                [far * m] if n == axis else np.arange(side_m / 2, m, side_m)
                for n, m in enumerate(size_m)
            ]
            points_m.append(face := np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 3))
            normals += [np.eye(3)[axis] * (1 - 2 * far)] * len(face)
            reflectance += [0.3 if (axis, far) == (2, 0) else 0.8] * len(face)
    patches = np.vstack(points_m), np.array(normals)

    def between(one, other, least_cosine=0):
        rays = other[0] - one[0][:, None]
        length_m = np.linalg.norm(rays, axis=2) + 1e-12
        leaving = (rays * one[1][:, None]).sum(axis=2) / length_m
        meeting = -(rays * other[1]).sum(axis=2) / length_m
        return leaving.clip(0) * meeting * (meeting > least_cosine) / np.pi / length_m**2, length_m

    up = np.array([[0, 0, 1.0]])
    legs = [between((np.array([[2.5, 2.5, 3]]), -up), patches), between(patches, patches)]
    legs.append(between(patches, (np.array([[0.5, 1, 0]]), up), np.cos(np.radians(85))))
    found = []
    kept = np.array(reflectance) * side_m**2
    for f in mhz:
        light, onward, last = (g * np.exp(-2j * np.pi * f * m / 299.792458) for g, m in legs)
        for _ in range(3):
            found.append(((light * kept) @ last).item() * 100)
            light = (light * kept) @ onward
    return np.reshape(found, (-1, 3))


def impulse():
    def ours(room):
        found = vlcgui.impulse_response(room, 0, 0)
        return found.by_bounce.sum(axis=1) * 1e6, found.response(mhz)

    mhz = np.arange(101)
    ours(barry_a(2).with_fields({"room.width_m": 4}))  # compiled, but another room
    whole_s = best_of(1, ours, barry_a(3))
    again_s = best_of(5, ours, barry_a(3))
    off = abs(ours(barry_a(3))[0] / CONVERGED_UW - 1).max()
    report(
        "Barry's room A, three bounces",
        f"{whole_s:.2f} s, then {1e3 * again_s:.0f} ms a link; {off:.1%} off",
    )
    for side_m in (0.25, 0.125):
        started_s = time.perf_counter()
        some = mhz[:: 1 if side_m == 0.25 else 25]  # the time is the same for each frequency
        off = abs(_by_patches(side_m, some)[0].real / CONVERGED_UW - 1).max()
        seconds = time.perf_counter() - started_s
        if len(some) < len(mhz):
            fixed_s = best_of(1, _by_patches, side_m, [])
            seconds = fixed_s + (seconds - fixed_s) * len(mhz) / len(some)
        report(
            f"plain patches of {side_m} m",
            f"{seconds:.0f} s, {seconds / whole_s:.0f} times as long; {off:.1%} off",
        )


def practical():
    paper_s, own_s = (slot_seconds(GRID.with_fields(each), "greedy") for each in ({}, PRACTICAL))
    report("a slot of greedy", f"{own_s / paper_s:.1f} times as long as under the paper's link")
    for scenario in (GRID, OFFICE):
        seconds = best_of(1, vlcgui.check, scenario.with_fields(PRACTICAL))
        report(f"{scenario.name}, the whole map", f"{seconds:.0f} s on one core")
