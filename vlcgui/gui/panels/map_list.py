"""The drop-down of the maps, each with a line on what it shows."""

from vlcgui.gui.widgets.short_list import ShortList
from vlcgui.simulation.maps import layers
from vlcgui.simulation.maps.layers import Layer

_LINES: dict[Layer | None, str] = {
    layers.SATISFIED: "How often the people at each place get what they need.",
    layers.THROUGHPUT: "What one more device would get there, among the others.",
    layers.SERVED_SINR: "How clear a newcomer's signal is while it is served.",
    layers.ILLUMINANCE: "How much light falls on the desks, in lux.",
    layers.GLARE: "How much the lamps dazzle someone who sits there.",
    layers.SINR: "How clear the slot's streams are at a probe that none is aimed at.",
    layers.RATE: "What that probe would get.",
    layers.OWN_RATE: "Each UE's own rate, on the floor that is nearest to it.",
    layers.POWER: "The signals' light on a receiver that lies flat.",
    layers.APS_IN_VIEW: "How many lamps a receiver sees directly.",
    layers.SINR_UFR: "With every lamp sending on one band.",
    layers.SINR_FR2: "With the lamps sending on two half-bands.",
    layers.DELAY_SPREAD: "How far reflections smear a signal in time.",
    None: "The room alone.",
}
_FOR_PLANNERS = (layers.SATISFIED, layers.THROUGHPUT, layers.ILLUMINANCE, layers.GLARE)
CHOICES = [*layers.LAYERS, None]


class MapList(ShortList):
    """The maps in the order of `CHOICES`. For planners, all but four are one click deeper."""

    def __init__(self) -> None:
        super().__init__("What the map shows")

    def show_choice(self, layer: Layer | None, is_for_planners: bool) -> None:
        self.show_entries(
            [(each.title if each else "No map", _LINES[each]) for each in CHOICES],
            CHOICES.index(layer),
            few=[CHOICES.index(each) for each in _FOR_PLANNERS if is_for_planners],
        )
