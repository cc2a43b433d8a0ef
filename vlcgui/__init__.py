"""Design and study indoor visible-light (LiFi) networks.

The names in `__all__` are the public API, and keep working in every later release. All modules
and packages below this one are private, and may change at any time.
"""

import importlib as _importlib
import typing as _typing

__version__ = "0.1.0"

if _typing.TYPE_CHECKING:
    from vlcgui._api.channels import ChannelResult, channel, impulse_response
    from vlcgui._api.designing import check, compare, plan, report
    from vlcgui._api.lighting import glare
    from vlcgui._api.simulating import run, slots
    from vlcgui._api.stepping import Episode
    from vlcgui._api.sweeping import SweepResult, sweep
    from vlcgui._errors import ScenarioError, SchemeError, VlcguiError
    from vlcgui.optics.delays.impulse import ImpulseResponse
    from vlcgui.planning.advice import Remedy
    from vlcgui.planning.comparison import Comparison
    from vlcgui.planning.suggest.suggestion import Suggestion
    from vlcgui.planning.verdict import Verdict
    from vlcgui.scenario.file import load_scenario, save_scenario
    from vlcgui.scenario.model import Scenario
    from vlcgui.schemes.plugins.built_in import decide
    from vlcgui.schemes.plugins.slot import Slot
    from vlcgui.simulation.metrics.result import SchemeResult
    from vlcgui.simulation.slot_result import SlotResult
    from vlcgui.studies.runs import RunResult

__all__ = [
    "ChannelResult",
    "Comparison",
    "Episode",
    "ImpulseResponse",
    "Remedy",
    "RunResult",
    "Scenario",
    "ScenarioError",
    "SchemeError",
    "SchemeResult",
    "Slot",
    "SlotResult",
    "Suggestion",
    "SweepResult",
    "Verdict",
    "VlcguiError",
    "channel",
    "check",
    "compare",
    "decide",
    "glare",
    "impulse_response",
    "load_scenario",
    "plan",
    "report",
    "run",
    "save_scenario",
    "slots",
    "sweep",
]

# The modules in which a public name is looked up when it is first used. The lightest come first,
# since the engine takes a second to import.
_HOMES = (
    "_errors",
    "scenario.file",
    "simulation.metrics.result",
    "_api.given",
    "_api.channels",
    "_api.lighting",
    "schemes.plugins.built_in",
    "_api.stepping",
    "_api.simulating",
    "_api.designing",
    "planning.advice",
    "_api.sweeping",
)


def __getattr__(name: str) -> _typing.Any:
    """Return a public name from its module, which is imported only now (PEP 562)."""
    if name in __all__:
        for home in _HOMES:
            module = _importlib.import_module(f"{__name__}.{home}")
            if hasattr(module, name):
                globals()[name] = getattr(module, name)  # so that it is looked up only once
                return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
