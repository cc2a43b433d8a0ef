"""How many people a room holds, in words."""

from typing import TYPE_CHECKING

from vlcgui._wording import counted
from vlcgui.scenario.model import Scenario

if TYPE_CHECKING:
    from vlcgui.planning.judgement import Judgement
    from vlcgui.planning.people.capacity import Capacity


def capacity_line(judgement: "Judgement") -> str:
    """Return words such as "The room holds about 31 (28 to 33); WiFi alone holds about 18"."""
    if judgement.capacities is None:
        return ""
    scenario = judgement.scenario
    whole, wifi = judgement.capacities
    beside = (
        f"Beside its {counted(len(scenario.ues), 'placed device')}, the" if scenario.ues else "The"
    )
    text = f"{beside} room holds {_amount(whole, scenario)}"
    if not scenario.radios:
        text += f"; one typical WiFi radio alone would hold {_amount(wifi, scenario)}"
    elif scenario.link.steering != "radio_only":
        text += f"; WiFi alone holds {_amount(wifi, scenario)}"
    text += "."
    if 0 < len(scenario.seats) < max(whole.ues, wifi.ues):
        rest = "walk about" if scenario.mobility.speed_m_per_s else "stand"
        text += f" Those beyond its {counted(len(scenario.seats), 'seat')} {rest}."
    return text


def _amount(capacity: "Capacity", scenario: Scenario) -> str:
    """Return a capacity with its interval, unless that is the one number."""
    if capacity.is_limit:
        return f"{capacity.ues:,} or more"
    nobody = "nobody more" if scenario.ues else "nobody"
    if capacity.low == capacity.high:
        return f"{capacity.ues:,}" if capacity.ues else nobody
    high = "many more" if capacity.high is None else f"{capacity.high:,}"
    return f"about {capacity.ues:,} ({capacity.low:,} to {high})"
