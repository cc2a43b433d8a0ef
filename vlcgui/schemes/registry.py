"""The schemes by name. Listing them imports none, so that the window opens at once."""

import functools
import importlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from vlcgui._errors import SchemeError
from vlcgui.scenario.model import Scenario, is_real_room

if TYPE_CHECKING:
    from vlcgui.network.transmission import Transmission
    from vlcgui.schemes.protocol import Situation

Decide = Callable[["Situation"], "Transmission"]


@dataclass(frozen=True)
class Scheme:
    """It can be pickled, and so reach a worker process."""

    name: str
    summary: str
    load: Callable[[], Decide]
    identity: str = ""  # changes with a plug-in's code, so that kept results do not outlive it
    cost: float = 10  # roughly, in slots of `greedy`


def _import(module: str, name: str) -> Decide:
    return getattr(importlib.import_module(f"vlcgui.schemes.{module}"), name)


_COSTS = {"refined": 10, "exhaustive": 200}
BUILT_IN = tuple(
    Scheme(name, summary, functools.partial(_import, module, name), cost=_COSTS.get(name, 1))
    for name, module, summary in (
        ("greedy", "greedy", "User-centric clusters by the paper's greedy algorithm"),
        ("mwm", "mwm", "User-centric clusters by maximum weighted matching"),
        ("refined", "refined", "Greedy's clusters, improved by local search on the true utility"),
        ("exhaustive", "exhaustive", "The optimal user-centric clusters, by branch and bound"),
        ("uc_ct", "uc_ct", "Each scheduled UE gets one signal from all the APs in its view"),
        ("nc_vt", "fixed_cells", "Fixed merged cells, with zero-forcing inside each"),
        ("nc_ct", "fixed_cells", "Fixed merged cells, each sending one UE's signal"),
        ("ufr", "fixed_cells", "Every AP on its own, all on one band"),
        ("fr2", "fixed_cells", "Every AP on its own, on two half-bands"),
    )
)
DEFAULT_NAMES = ("greedy", "mwm", "ufr", "fr2")


def find_scheme(name: str, among: Sequence[Scheme] = BUILT_IN) -> Scheme:
    for scheme in among:
        if scheme.name == name:
            return scheme
    known = ", ".join(scheme.name for scheme in among)
    raise SchemeError(f'scheme: "{name}" is unknown; allowed are {known}')


def kernel_sets(schemes: Iterable[Scheme], *scenarios: Scenario) -> list[str]:
    """What has to be compiled. The searches and real rooms are compiled only when wanted."""
    names = {scheme.name for scheme in schemes}
    searches = ["refined"] if names & {"refined", "exhaustive"} else []
    rooms = ["real-rooms"] if any(map(is_real_room, scenarios)) else []
    return ["core", *rooms, *searches, *(["exhaustive"] if "exhaustive" in names else [])]
