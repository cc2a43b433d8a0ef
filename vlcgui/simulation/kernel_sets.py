"""The kernels are compiled in sets, so that nobody waits for one that they do not use."""

from collections.abc import Iterable

from vlcgui.scenario.model import Scenario, is_real_room
from vlcgui.schemes.registry import Scheme

KERNEL_SETS = {  # in the order in which people come to need them, with what each is called
    "core": "the engine",
    "real-rooms": "the optics of real rooms",
    "delays": "the channel in time",
    "practical": "the practical link",
    "powers": "the allocation of power",
    "joint": "the scheme joint",
    "refined": "the scheme refined",
    "exhaustive": "the scheme exhaustive",
}
FOR_DELAYS = ("core", "real-rooms", "delays")


def kernel_sets(schemes: Iterable[Scheme], *scenarios: Scenario) -> list[str]:
    wanted = {"core", *(scheme.name for scheme in schemes)}
    if "exhaustive" in wanted:
        wanted.add("refined")
    if any(map(is_real_room, scenarios)):
        wanted.add("real-rooms")
    if "joint" in wanted or any(each.link.precoding == "zf_power" for each in scenarios):
        wanted.add("powers")
    if any(each.link.model == "practical" for each in scenarios):
        wanted |= {*FOR_DELAYS, "practical"}
    return [name for name in KERNEL_SETS if name in wanted]


def compiling(kernel_set: str) -> str:
    return f"Compiling {KERNEL_SETS[kernel_set]} (only once)"
