"""What stays the same through all slots of a scenario, worked out once."""

from functools import cached_property

from vlcgui._arrays import Ints
from vlcgui.network.bands import split_bands
from vlcgui.network.cells import merge_cells
from vlcgui.network.reception.links import link_model
from vlcgui.network.reception.protocol import LinkModel
from vlcgui.optics.setting import Optics
from vlcgui.scenario.model import Scenario


class Site:
    def __init__(self, scenario: Scenario, is_draft: bool = False) -> None:
        self.scenario = scenario
        self.optics = Optics.of(scenario).as_draft() if is_draft else Optics.of(scenario)
        self.link = link_model(scenario.link)
        self.ap_ids = scenario.ap_ids
        self.ue_ids = scenario.ue_ids

    @cached_property
    def worst_case_link(self) -> LinkModel:
        """The measure that the searching schemes raise, whichever one is reported."""
        return link_model(self.scenario.link.model_copy(update={"interference": "worst_case"}))

    @cached_property
    def band_of_ap(self) -> Ints:
        return split_bands(self.scenario)

    @cached_property
    def cell_of_ap(self) -> Ints:
        return merge_cells(self.scenario)
