"""Compile the kernels, or load them from the cache, before anything is timed or shown."""

import functools
from collections.abc import Iterable

from vlcgui import _kernel_cache
from vlcgui.network.site import Site
from vlcgui.scenario.presets import paper_grid
from vlcgui.schemes.registry import DEFAULT_NAMES, find_scheme
from vlcgui.simulation.metrics import Tally
from vlcgui.simulation.slots import run_snapshot


def warm_up(kernel_sets: Iterable[str]) -> None:
    for name in kernel_sets:
        _warm_up(name)


@functools.cache
def _warm_up(kernel_set: str) -> None:
    site = Site(
        paper_grid().with_fields({"run.slots": 4, "room.bounces": 1 + (kernel_set == "real-rooms")})
    )
    names = {"core": DEFAULT_NAMES, "real-rooms": ("greedy",)}.get(kernel_set, (kernel_set,))
    tally = Tally(len(site.ue_ids), site.scenario.link.bandwidth_mhz)
    for records in run_snapshot(site, [find_scheme(name).load() for name in names], 0):
        tally.add(records[0])
    _kernel_cache.mark_compiled(kernel_set)
