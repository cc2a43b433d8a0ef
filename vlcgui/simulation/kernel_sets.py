"""The sets in which kernels are compiled, so that nobody waits for one that they do not use."""

from collections.abc import Iterable

from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import (
    Scenario,
    has_moving_ues,
    has_trembling_ues,
    is_real_room,
    traffic_of_ues,
)
from vlcgui.schemes.registry import Scheme

KERNEL_SETS = {  # in the order in which people come to need them, with what each is called
    "core": "the engine",
    "real-rooms": "the optics of real rooms",
    "soft-shadows": "the soft shadows of lamps with a size",
    "delays": "the channel in time",
    "practical": "the practical link",
    "in-use": "queues and radios",
    "stations": "the light of people who move",
    "powers": "the allocation of power",
    "practical-powers": "the allocation of power in subbands",
    "uc_ct": "the scheme uc_ct",
    "joint": "the scheme joint",
    "refined": "the scheme refined",
    "exhaustive": "the scheme exhaustive",
}
FOR_DELAYS = ("core", "real-rooms", "delays")  # the sets that an impulse response needs


def kernel_sets(schemes: Iterable[Scheme], *scenarios: Scenario) -> list[str]:
    """Return the sets that those schemes need in those scenarios."""
    schemes = list(schemes)
    wanted = {"core"}.union(*(scheme.kernel_sets for scheme in schemes))
    for scenario in scenarios:
        has_subbands = traits_of(scenario.link).has_subbands
        if is_real_room(scenario):
            wanted.add("real-rooms")
        if scenario.radios or any(each.kind != "full" for each in traffic_of_ues(scenario)):
            wanted.add("in-use")
        if needs_stations(scenario):
            wanted |= {*FOR_DELAYS, "stations"}
        if any(ap.size_m for ap in scenario.aps):
            wanted.add("soft-shadows")
        if has_subbands:
            wanted |= {*FOR_DELAYS, "practical"}
        if scenario.link.precoding == "zf_power" or any(s.has_own_precoder for s in schemes):
            wanted.add("practical-powers" if has_subbands else "powers")
    return [name for name in KERNEL_SETS if name in wanted]


def needs_stations(scenario: Scenario) -> bool:
    """Return whether people rest, turn or tremble where each exact reflection takes long."""
    has_ways = scenario.mobility.model == "waypoint" or any(ue.path for ue in scenario.ues)
    is_slow = is_real_room(scenario) or traits_of(scenario.link).has_subbands
    return is_slow and (has_trembling_ues(scenario) or (has_ways and has_moving_ues(scenario)))


def compiling(kernel_set: str) -> str:
    """Return the text that a user sees while that set is compiled."""
    return f"Compiling {KERNEL_SETS[kernel_set]} (only once)"
