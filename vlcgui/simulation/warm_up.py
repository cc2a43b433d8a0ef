"""Compile the kernels, or load them from the cache, before anything is timed or shown."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from vlcgui import _kernel_cache
from vlcgui._checkpoint import doing
from vlcgui.network.channel import Channel
from vlcgui.network.precoding.allocation import allocate
from vlcgui.network.site import Site
from vlcgui.optics.delays.impulse import impulse_responses
from vlcgui.optics.delays.spectrum import reflected_spectrum
from vlcgui.optics.poses import poses_at
from vlcgui.optics.setting import Optics
from vlcgui.scenario.presets import paper_grid
from vlcgui.schemes.registry import DEFAULT_NAMES, find_scheme
from vlcgui.schemes.search.effort import effort_of
from vlcgui.schemes.search.local_search import thinned
from vlcgui.schemes.search.trial import new_trials
from vlcgui.schemes.search.utility import Objective
from vlcgui.simulation.kernel_sets import compiling
from vlcgui.simulation.metrics import Tally
from vlcgui.simulation.slots import run_snapshot

_SMALL_REAL_ROOM = {  # only its stool reflects, so it has few patches
    "room": {"bounces": 2, "wall_reflectance": 0},
    "obstacles": [{"x_m": 1, "y_m": 1, "height_m": 0.4, "reflectance": 0.5}],
    "aps": [{"x_m": 3, "y_m": 3}],
    "random_ues": 1,
}
# Runs that between them call all kernels of a set: changes to the paper's room, and schemes.
_RUNS: dict[str, list[tuple[dict[str, Any], tuple[str, ...]]]] = {
    "core": [({}, DEFAULT_NAMES), ({"link.interference": "exact"}, ("greedy",))],
    "real-rooms": [(_SMALL_REAL_ROOM, ("greedy",))],
    "delays": [],
    "practical": [({"link.model": "practical"}, ("greedy", "ufr"))],
    "powers": [({"link.precoding": "zf_power"}, ("greedy",))],
    "joint": [({"link.csi_error_db": -20}, ("joint",)), ({}, ("joint",))],
    "refined": [({}, ("refined",))],
    "exhaustive": [({}, ("exhaustive",))],
}


def warm_up(kernel_sets: Iterable[str]) -> None:
    for name in kernel_sets:
        _warm_up(name)


@functools.cache
def _warm_up(kernel_set: str) -> None:
    with doing(
        "Loading the engine" if _kernel_cache.is_compiled(kernel_set) else compiling(kernel_set)
    ):
        for fields, scheme_names in _RUNS[kernel_set]:
            _run(Site(paper_grid().with_fields({"run.slots": 4} | fields)), scheme_names)
        _SELDOM_REACHED.get(kernel_set, tuple)()
    _kernel_cache.mark_compiled(kernel_set)
    if kernel_set == "core":
        _kernel_cache.prune()


def _run(site: Site, scheme_names: Iterable[str]) -> None:
    tally = Tally(len(site.ue_ids), site.scenario.link.bandwidth_mhz)
    for records in run_snapshot(site, [find_scheme(name).load() for name in scheme_names], 0):
        tally.add(records[0])
    probes = Channel.at(site.scenario, records[0].channel.ue_position_m)
    site.link.probe(probes, records[0].sent)


def _thin_once() -> None:
    """A run gets there only in a room so large that it would take a second."""
    one = Objective(np.ones((1, 1)), np.zeros((1, 1)), np.ones(1), np.ones(1))
    thinned(new_trials(one, effort_of(np.inf)), np.ones(2, bool))


def _time_once() -> None:
    optics = Optics.of(paper_grid().with_fields(_SMALL_REAL_ROOM))
    poses = poses_at(np.array([(2.0, 2.0)]), 0.85, tilt=2.0)
    next(impulse_responses(optics, poses, False))
    reflected_spectrum(optics, poses, False, np.ones(1))


def _allocate_once() -> None:
    """No gap is below 0, so this takes both ways."""
    allocate(np.ones((2, 2)), np.ones(2), np.ones(2), np.ones(2), -1.0)


_SELDOM_REACHED: dict[str, Callable[[], object]] = {
    "refined": _thin_once,
    "delays": _time_once,
    "powers": _allocate_once,
}
