"""Compile the kernels, or load them from the cache, before anything is timed or shown."""

from collections.abc import Iterable

from vlcgui import _kernel_cache
from vlcgui.network.site import Site
from vlcgui.scenario.presets import paper_grid
from vlcgui.schemes.registry import BUILT_IN, Scheme
from vlcgui.simulation.metrics import Tally
from vlcgui.simulation.slots import run_snapshot


def warm_up(schemes: Iterable[Scheme] = BUILT_IN) -> None:
    site = Site(paper_grid().with_fields({"random_ues": 6, "run.slots": 4}))
    wanted = [scheme for scheme in BUILT_IN if scheme in schemes or scheme is BUILT_IN[0]]
    tally = Tally(len(site.ue_ids), site.scenario.link.bandwidth_mhz)
    for records in run_snapshot(site, [scheme.load() for scheme in wanted], 0):
        tally.add(records[0])
    if len(wanted) == len(BUILT_IN):
        _kernel_cache.mark_compiled()
