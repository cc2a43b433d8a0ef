"""Gives two layouts the same people and the same requirements, so that only the layouts differ."""

from vlcgui._errors import ScenarioError
from vlcgui._wording import listed
from vlcgui.scenario.model import Scenario

_OF_ANY_ROOM = {
    "run": "run",
    "mobility": "speed",
    "lighting": "lighting target",
    "requirements": "data requirement",
}
_OF_THIS_ROOM = {
    "ues": "UEs",
    "random_ues": "UEs",
    "skipped_random_ues": "UEs",
    "seats": "seats",
    "zones": "work zones",
}
_UNPAIRED = (
    "B's UEs, seats or zones do not fit A's room, so each has its own, and the intervals are wider."
)


def paired(a: Scenario, b: Scenario) -> tuple[Scenario, list[str]]:
    """A as it is to be judged, and notes on what was changed in it."""
    try:
        return _with_those_of(b, a, _OF_ANY_ROOM | _OF_THIS_ROOM)
    except ScenarioError:
        a, notes = _with_those_of(b, a, _OF_ANY_ROOM)
        return a, [*notes, _UNPAIRED]


def _with_those_of(b: Scenario, a: Scenario, names: dict[str, str]) -> tuple[Scenario, list[str]]:
    def part(scenario: Scenario, name: str) -> object:
        if name == "zones":  # where no lamp may go changes no result
            return [zone for zone in scenario.zones if zone.kind == "work"]
        return getattr(scenario, name)

    taken = {name: getattr(b, name) for name in names if part(a, name) != part(b, name)}
    if not taken:
        return a, []
    words = listed(dict.fromkeys(names[name] for name in taken), most=8)
    return Scenario.from_dict(dict(a) | taken), [f"A is judged with B's {words}."]
