"""How many lamps a layout has, and how many of them carry data."""

from vlcgui._wording import counted
from vlcgui.scenario.model import Scenario


def count_with_data(layout: Scenario) -> int:
    """Return the number of working APs. `Scenario.aps` also lists lamps that give only light."""
    return sum(ap.power_w > 0 for ap in layout.aps)


def lamps_in_words(layout: Scenario) -> str:
    """Return words such as "9 lamps, 5 with data"."""
    lamps = counted(len(layout.aps), "lamp")
    with_data = count_with_data(layout)
    return lamps if with_data == len(layout.aps) else f"{lamps}, {with_data:,} with data"
