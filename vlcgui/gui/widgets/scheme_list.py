"""The drop-down of the scheme on show."""

from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.widgets.short_list import ShortList
from vlcgui.schemes.registry import title_of

# The schemes that a planner needs, in a planner's words.
_FOR_PLANNERS = {
    "joint": "All lamps work together. It serves the most people.",
    "greedy": "Lamps form small teams around people, as in the paper.",
    "ufr": "Each lamp works on its own, as in most products.",
}


class SchemeList(ShortList):
    """The available schemes. For planners, all but three are one click deeper."""

    def __init__(self, schemes: SchemeChoice, is_for_planners: bool) -> None:
        super().__init__("How the lamps share out the data" if is_for_planners else "The scheme")
        self._schemes = schemes
        self._lines = _FOR_PLANNERS if is_for_planners else {}
        self.chosen.connect(lambda row: schemes.watch(schemes.available[row]))
        schemes.changed.connect(self._list_the_schemes)
        self._list_the_schemes()

    def _list_the_schemes(self) -> None:
        available = self._schemes.available
        self.show_entries(
            [(title_of(each.name), self._lines.get(each.name, each.summary)) for each in available],
            available.index(self._schemes.watched),
            few=[row for row, each in enumerate(available) if each.name in self._lines],
        )
