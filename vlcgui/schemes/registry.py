"""The schemes by name. Listing them imports none, so that the window opens at once."""

import functools
import importlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from vlcgui._errors import SchemeError

if TYPE_CHECKING:
    from vlcgui.network.formation import Formation
    from vlcgui.scenario.model import Scenario
    from vlcgui.schemes.observation import Observation

Decide = Callable[["Observation"], "Formation"]


@dataclass(frozen=True)
class Scheme:
    """A scheme and its traits. It can be pickled, and so reach a worker process.

    Other code asks the traits, and never the name. The defaults are those of a plug-in.
    """

    name: str
    summary: str
    load: Callable[[], Decide]
    identity: str = ""  # changes with a plug-in's code, so that kept results do not outlive it
    origin: str = ""  # where a plug-in's code is, and a digest of it, for results to name
    cost: float = 10  # roughly, in slots of `greedy`; the effort of a map is counted in it
    is_plug_in: bool = True  # it may throw dice, or remember earlier slots
    uses_priorities: bool = True
    weighs_links: bool = False  # it goes by the links' priorities alone
    uses_reflected_light: bool = True  # it may serve a UE that sees no AP
    has_own_precoder: bool = False  # always; a plug-in's records tell of each slot
    needs_sounding: bool = True  # or else each UE tells its one AP what it hears, at no cost
    has_cells: bool = False  # fixed ones, which UEs join
    merges_cells: bool = False
    has_two_bands: bool = False
    kernel_sets: tuple[str, ...] = ()  # those that it needs besides the engine's

    def scheduler(self) -> "Scheduler":
        return Scheduler(self, self.load())


class Scheduler(NamedTuple):
    """A scheme that is loaded: its traits, and the function that decides a slot."""

    scheme: Scheme
    decide: Decide


def _built_in(module: str, summary: str, cost: float = 1, **traits: Any) -> Scheme:
    """Return the scheme whose function is named like its module, a path below `vlcgui.schemes`."""
    name = module.rpartition(".")[2]
    load = functools.partial(_import, module)
    traits.setdefault("uses_reflected_light", False)
    return Scheme(name=name, summary=summary, load=load, cost=cost, is_plug_in=False, **traits)


def _import(module: str) -> Decide:
    return getattr(importlib.import_module(f"vlcgui.schemes.{module}"), module.rpartition(".")[2])


BUILT_IN = (
    _built_in(
        "greedy", "User-centric clusters by the greedy algorithm of Li et al", weighs_links=True
    ),
    _built_in("mwm", "User-centric clusters by maximum weighted matching", weighs_links=True),
    _built_in(
        "refined",
        "Greedy's clusters, improved by local search on the true utility",
        cost=10,
        kernel_sets=("refined",),
    ),
    _built_in(
        "exhaustive",
        "The optimal user-centric clusters, by branch and bound",
        cost=200,
        kernel_sets=("refined", "exhaustive"),
    ),
    _built_in(
        "joint",
        "All APs as one cluster, zero-forced on all the light, with fair powers",
        cost=3,
        uses_priorities=False,
        uses_reflected_light=True,
        has_own_precoder=True,
        kernel_sets=("joint",),
    ),
    _built_in(
        "uc_ct",
        "Each scheduled UE gets one signal from all the APs in its view",
        uses_priorities=False,
        kernel_sets=("uc_ct",),
    ),
    _built_in(
        "network_centric.nc_vt",
        "Fixed merged cells, with zero-forcing inside each",
        weighs_links=True,
        has_cells=True,
        merges_cells=True,
    ),
    _built_in(
        "network_centric.nc_ct",
        "Fixed merged cells, each sending one UE's signal",
        uses_priorities=False,
        has_cells=True,
        merges_cells=True,
    ),
    _built_in(
        "network_centric.ufr",
        "Every AP on its own, all on one band",
        needs_sounding=False,
        uses_priorities=False,
        has_cells=True,
    ),
    _built_in(
        "network_centric.fr2",
        "Every AP on its own, on two half-bands",
        needs_sounding=False,
        uses_priorities=False,
        has_cells=True,
        has_two_bands=True,
    ),
)
_TITLES = {
    "greedy": "Greedy",
    "mwm": "Weighted matching",
    "refined": "Refined",
    "exhaustive": "Exhaustive",
    "joint": "Joint",
    "uc_ct": "User-centric, combined",
    "nc_vt": "Fixed cells, zero-forced",
    "nc_ct": "Fixed cells, combined",
    "ufr": "Unity frequency reuse",
    "fr2": "Frequency reuse 2",
}
DEFAULT_NAMES = ("greedy", "mwm", "ufr", "fr2")


def title_of(name: str) -> str:
    """Return the title that people read. Files and flags keep the name, and so does a plug-in."""
    return _TITLES.get(name, name)


def find_scheme(name: str, among: Sequence[Scheme] = BUILT_IN) -> Scheme:
    """Return the scheme of that name, or raise a `SchemeError` that lists the known ones."""
    for scheme in among:
        if scheme.name == name:
            return scheme
    known = ", ".join(scheme.name for scheme in among)
    raise SchemeError(f'scheme: "{name}" is unknown; allowed are {known}')


def own_scheme(scenario: "Scenario", among: Sequence[Scheme] = BUILT_IN) -> Scheme:
    """Return the scheme that a scenario names."""
    try:
        return find_scheme(scenario.scheme, among)
    except SchemeError as error:
        raise SchemeError(f"{error}. A scenario names a plug-in, but does not load it") from None


def naming(scheme: Scheme, scenario: "Scenario") -> "Scenario":
    """Return the scenario with that scheme as its own, unless it could not be found by its name."""
    return scenario if scheme.is_plug_in else scenario.model_copy(update={"scheme": scheme.name})
