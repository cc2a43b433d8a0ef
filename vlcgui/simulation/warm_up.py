"""The warm-up, which compiles the kernels or loads them before anything is timed or shown."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from vlcgui import _kernel_cache
from vlcgui._checkpoint import doing
from vlcgui.network.channel import probe_channel
from vlcgui.network.reception.links import probed
from vlcgui.network.site import Site
from vlcgui.optics.delays.impulse import impulse_responses
from vlcgui.optics.delays.spectrum import reflected_spectrum
from vlcgui.optics.illuminance import direct_lx
from vlcgui.optics.poses import poses_at
from vlcgui.optics.setting import Optics
from vlcgui.optics.stations.legs import LightAlongLegs
from vlcgui.optics.stations.tables import Stations
from vlcgui.scenario.presets import paper_grid
from vlcgui.schemes.registry import DEFAULT_NAMES, find_scheme
from vlcgui.schemes.search.local_search.improvement import warm_up_search
from vlcgui.schemes.search.ue_selection import prune_ues
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import run_slots
from vlcgui.simulation.kernel_sets import compiling
from vlcgui.simulation.metrics.tally import Tally

_SMALL_REAL_ROOM: dict[str, Any] = {  # only its stool reflects, so it has few patches
    "room": {"bounces": 2, "wall_reflectance": 0},
    "obstacles": [{"x_m": 1, "y_m": 1, "height_m": 0.4, "reflectance": 0.5}],
    "aps": [{"x_m": 3, "y_m": 3}],
    "random_ues": 1,
}
_WITH_A_BRIGHT_SPOT = _SMALL_REAL_ROOM | {  # its photons land a second time
    "aps": [{"x_m": 1.6, "y_m": 1, "semi_angle_deg": 10}],
    "obstacles": [
        *_SMALL_REAL_ROOM["obstacles"],
        {"x_m": 1.8, "y_m": 1, "height_m": 0.1, "reflectance": 0.5},
    ],
}
_IN_USE = {
    "traffic": {"kind": "stream", "rate_mbps": 1},
    "radios": [{"x_m": 1, "y_m": 1}],
    "link.steering": "fallback",
}
# Runs that between them call all kernels of a set: changes to the paper's room, and schemes.
_RUNS: dict[str, list[tuple[dict[str, Any], tuple[str, ...]]]] = {
    "core": [({}, DEFAULT_NAMES), ({"link.interference": "exact"}, ("greedy",))],
    "real-rooms": [(_SMALL_REAL_ROOM, ("greedy",)), (_WITH_A_BRIGHT_SPOT, ("greedy",))],
    "soft-shadows": [],
    "delays": [],
    "in-use": [(_IN_USE, ("greedy",))],
    "stations": [],
    "practical": [({"link.model": "practical"}, ("greedy", "ufr"))],
    "powers": [({"link.precoding": "zf_power"}, ("greedy",))],
    "practical-powers": [({"link.model": "practical", "link.precoding": "zf_power"}, ("greedy",))],
    "uc_ct": [({}, ("uc_ct",))],
    # With errors in the CSI, it leaves the allocation of power to the set for the link at hand.
    "joint": [({"link.csi_error_db": -20, "link.sounding_ms": 2}, ("joint",))],
    "refined": [({}, ("refined",))],
    "exhaustive": [({}, ("exhaustive",))],
}


def warm_up(kernel_sets: Iterable[str]) -> None:
    """Make the kernels of those sets ready, by running small simulations that call them."""
    for name in kernel_sets:
        _warm_up(name)


@functools.cache
def _warm_up(kernel_set: str) -> None:
    """Call every kernel of one set. It does so only once in a process."""
    is_compiled = _kernel_cache.is_compiled(kernel_set)
    with doing("Loading the engine" if is_compiled else compiling(kernel_set)):
        for fields, scheme_names in _RUNS[kernel_set]:
            _run(Site(paper_grid().with_fields({"run.slots": 4} | fields)), scheme_names)
        if kernel_set in _SELDOM_REACHED:
            _SELDOM_REACHED[kernel_set]()
    _kernel_cache.mark_compiled(kernel_set)
    if kernel_set == "core":
        _kernel_cache.prune()


def _run(site: Site, scheme_names: Iterable[str]) -> None:
    """Run one snapshot, collect its metrics, and probe its last slot as a map would."""
    tally = Tally.empty(site.scenario.link.bandwidth_mhz)
    schedulers = [find_scheme(name).scheduler() for name in scheme_names]
    for records in run_slots(environment_of(site, [0]), schedulers):
        tally.add(records[0])
    last = records[0][0]
    probed(site.scenario, probe_channel(site.scenario, last.channel.ue_position_m), last.sent)


def _call_pruning() -> None:
    """Call the kernel that `joint` reaches only in a large room."""
    prune_ues(np.ones((1, 1, 1)), np.ones((1, 1)), np.ones((1, 1), bool))


def _call_soft_shadows() -> None:
    """Call the kernel of the direct light from lamps with a size."""
    direct_lx(paper_grid().with_fields({"aps.size_m": [1, 1]}), np.ones((1, 3)))


def _call_delays() -> None:
    """Call the kernels of impulse responses and of spectra."""
    optics = Optics.of(paper_grid().with_fields(_SMALL_REAL_ROOM))
    poses = poses_at(np.array([(2.0, 2.0)]), 0.85, tilt=2.0)
    next(impulse_responses(optics, poses, False))
    reflected_spectrum(optics, poses, False, np.ones(1))


def _call_stations() -> None:
    """Call the kernels that gather a station's light for all tilts, and that mix its tables."""
    optics = Optics.of(paper_grid().with_fields(_SMALL_REAL_ROOM))
    path = poses_at(np.full((2, 1, 2), 2.0), 0.85, tilt=np.array([[0.5], [0.6]]))
    LightAlongLegs(Stations(optics, False, np.ones(1)), path).at(slice(None))


# Calls of the kernels that the short runs do not reach.
_SELDOM_REACHED: dict[str, Callable[[], object]] = {
    "refined": warm_up_search,
    "soft-shadows": _call_soft_shadows,
    "delays": _call_delays,
    "stations": _call_stations,
    "joint": _call_pruning,
}
