"""What stays the same through all slots of a scenario, worked out once."""

from functools import cached_property

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.network import handover
from vlcgui.network.bands import among_senders, split_bands
from vlcgui.network.cells import merge_cells
from vlcgui.network.neighbourhoods import neighbourhoods
from vlcgui.network.own_gains import OwnGains
from vlcgui.network.precoding.ageing import Ageing
from vlcgui.network.radios.coverage import RadioCoverage
from vlcgui.network.reception.links import link_model
from vlcgui.network.reception.paper_link import PaperLink
from vlcgui.network.reception.protocol import LinkModel
from vlcgui.optics.setting import Optics
from vlcgui.scenario.link import Link
from vlcgui.scenario.model import Scenario, has_frames


class Site:
    """A scenario with its optics, its model of the link, and its fixed bands and cells.

    A site that `is_draft` has quicker and rougher optics. The user's own `gains` take the place of
    the optics in each slot.
    """

    def __init__(
        self, scenario: Scenario, is_draft: bool = False, gains: OwnGains | None = None
    ) -> None:
        self.scenario = scenario
        self.gains = gains
        # A random UE's place has nothing to do with gains that were measured somewhere.
        self.has_distances = gains is None or not scenario.random_ues
        self.optics = Optics.of(scenario).as_draft() if is_draft else Optics.of(scenario)
        self.link = link_model(scenario)
        self.ap_ids = scenario.ap_ids
        self.ue_ids = scenario.ue_ids
        self.are_held = scenario.receiver.body != "none"

    @cached_property
    def worst_case_link(self) -> LinkModel:
        """The paper's link under `worst_case`, by which searches judge, whichever is reported."""
        paper = self.scenario.link.model_dump(include={"bandwidth_mhz", "noise_psd_a2_per_hz"})
        return PaperLink(Link(**paper))

    @cached_property
    def band_of_ap(self) -> Ints:
        """Each AP's half-band under frequency reuse 2."""
        return among_senders(split_bands, self.scenario)

    @cached_property
    def cell_of_ap(self) -> Ints:
        """Each AP's merged cell, for `nc_ct` and `nc_vt`."""
        return among_senders(merge_cells, self.scenario)

    @cached_property
    def between_cells(self) -> handover.Hysteresis:
        return handover.between_cells(self.scenario)

    @cached_property
    def between_light_and_radio(self) -> handover.Hysteresis:
        return handover.between_light_and_radio(self.scenario)

    @cached_property
    def neighbourhood_of_ap(self) -> Ints:
        return neighbourhoods(self.scenario)

    @cached_property
    def ageing(self) -> Ageing:
        return Ageing(self.scenario)

    @cached_property
    def is_in_use(self) -> bool:
        """Whether the room has soundings, paths, trembling or frames."""
        scenario = self.scenario
        is_sounded = scenario.link.sounding_ms is not None
        has_paths = any(ue.path for ue in scenario.ues)
        return has_frames(scenario) or is_sounded or has_paths or self.ageing.has_trembling

    @cached_property
    def sends_data(self) -> Bools:
        """Whether each AP has any power for data, or is only a lamp."""
        return np.array([ap.power_w > 0 for ap in self.scenario.aps], bool)

    @cached_property
    def radios(self) -> RadioCoverage | None:
        return RadioCoverage(self.scenario) if self.scenario.radios else None

    @cached_property
    def ue_heights_m(self) -> Floats:
        """The height of each UE's receiver above the floor."""
        scenario = self.scenario
        own_m = [ue.z_m for ue in scenario.ues] + [None] * scenario.random_ues
        return np.array([scenario.receiver.height_m if z_m is None else z_m for z_m in own_m])
