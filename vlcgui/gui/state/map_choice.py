"""Which map is on show: the user's choice in each arrangement, or else the most telling one."""

from vlcgui.gui.state.arrangement import EXPLAIN, Arrangement
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.scenario.model import has_frames
from vlcgui.simulation.maps.layers import APS_IN_VIEW, OWN_RATE, SATISFIED, SINR, Layer

_MOST_UES_FOR_A_PROBE = 30  # more grow into one cluster in the paper's room


class MapChoice:
    """The layer of the map. In Explain, the user's choice lasts only as long as the document."""

    def __init__(self, document: Document, schemes: SchemeChoice, arrangement: Arrangement) -> None:
        self._document = document
        self._schemes = schemes
        self._arrangement = arrangement
        self._chosen: dict[str, Layer | None] = {}  # by the arrangement's name
        document.replaced.connect(lambda: self._chosen.pop(EXPLAIN, None))

    def choose(self, layer: Layer | None) -> None:
        self._chosen[self._arrangement.name] = layer

    @property
    def layer(self) -> Layer | None:
        return self._chosen.get(self._arrangement.name, self._most_telling)

    @property
    def suits_clusters(self) -> bool:
        """Whether the slot's clusters belong on this map, unless the user says otherwise."""
        layer = self.layer
        if layer and layer.needs_slot:
            return True
        return not self._arrangement.is_design and (layer is None or EXPLAIN not in self._chosen)

    @property
    def _most_telling(self) -> Layer:
        """The map for this room and these schemes.

        A probe hears only interference inside a large cluster, under any scheme. So a crowd, and
        two schemes side by side, are shown by the UEs' own rates. With frames, most slots are idle,
        and a map of the slot would only flicker.
        """
        scenario = self._document.committed
        if self._arrangement.is_design:
            return SATISFIED
        if has_frames(scenario):
            return APS_IN_VIEW
        is_crowd = len(scenario.ue_ids) > _MOST_UES_FOR_A_PROBE
        is_one_cluster = is_crowd or self._schemes.watched.has_own_precoder
        return OWN_RATE if is_one_cluster or self._schemes.beside else SINR
