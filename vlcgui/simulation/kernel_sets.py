"""The kernels are compiled in sets, so that nobody waits for one that they do not use."""

from collections.abc import Iterable

from vlcgui.scenario.model import Scenario, is_real_room
from vlcgui.schemes.registry import Scheme

KERNEL_SETS = {  # in the order in which people come to need them, with what each is called
    "core": "the engine",
    "real-rooms": "the optics of real rooms",
    "refined": "the scheme refined",
    "exhaustive": "the scheme exhaustive",
}


def kernel_sets(schemes: Iterable[Scheme], *scenarios: Scenario) -> list[str]:
    wanted = {"core", *(scheme.name for scheme in schemes)}
    if "exhaustive" in wanted:
        wanted.add("refined")
    if any(map(is_real_room, scenarios)):
        wanted.add("real-rooms")
    return [name for name in KERNEL_SETS if name in wanted]


def compiling(kernel_set: str) -> str:
    return f"Compiling {KERNEL_SETS[kernel_set]} (only once)"
