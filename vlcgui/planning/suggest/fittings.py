"""The lamps that Suggest hangs, with data and without, and those that it leaves where they are."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.planning.areas import light_targets
from vlcgui.scenario.editing.ceiling import Ceiling, model_lamp, square_to
from vlcgui.scenario.floor import direction_of_walls_deg
from vlcgui.scenario.lamps.output import fitting_power_w, rated_fluxes_lm
from vlcgui.scenario.lighting import LightTarget
from vlcgui.scenario.model import Scenario, free_ids
from vlcgui.scenario.parts import Ap

_FOR_DATA_ALONE = (
    "The first AP gives no light, so these are placed for data alone. The lamps that are locked "
    "or carry no data stay, and are counted too."
)
_FOR_LIGHT_ALONE = (
    "Only APs that give no light carry data. They stay, and are counted too; the new lamps are "
    "placed for light alone."
)
_POWER_ASSUMED = "No lamp carried data, so those that do now were given {:g} W of optical power."
_POWER_LIMITED = (
    "The new lamps' data has {:g} W of optical power, since {:,.0f} lm cannot hold {:g} W."
)


class Fittings:
    """The makes of the new lamps, and the present lamps that stay.

    `new_ap` is a new lamp that carries data, and is like the scenario's first. The lamps in `kept`
    stay, because they are locked or give what a new one cannot, be it light or data. `notes` tells
    the user what was assumed. `targets` are those of each judged area that new lamps can meet: none
    if they give no light.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.notes: list[str] = []
        first = model_lamp(scenario)
        self.flux_lm = float(rated_fluxes_lm(scenario.model_copy(update={"aps": (first,)}))[0])
        power_w = self._power_w(first)
        walls_deg = direction_of_walls_deg(scenario.room)
        self.new_ap = square_to(walls_deg, first) if walls_deg else first
        # Only a Lambertian lamp's flux follows from its power, and would vanish with it.
        own_lm = first.luminous_flux_lm if first.photometry else self.flux_lm
        without_data = {"power_w": 0.0, "luminous_flux_lm": own_lm}
        self._plain = self.new_ap.model_copy(update=without_data)
        if power_w != first.power_w:
            self.new_ap = self._plain.model_copy(update={"power_w": power_w})
        self.targets = light_targets(scenario)
        if not self.flux_lm:
            self.targets = dict.fromkeys(self.targets, LightTarget(0, 0))
            self.notes.append(_FOR_DATA_ALONE)
        lacks_data = not power_w
        lacks_light = not self.flux_lm
        self.kept = tuple(
            ap
            for ap, flux_lm in zip(scenario.aps, rated_fluxes_lm(scenario), strict=True)
            if ap.locked
            or (lacks_data and ap.power_w)
            or (lacks_light and flux_lm and not ap.power_w)
        )

    @property
    def glare_limits(self) -> dict[str, float]:
        """The highest UGR of each judged area that has one."""
        limits = {name: each.max_ugr for name, each in self.targets.items()}
        return {name: limit for name, limit in limits.items() if limit is not None}

    @cached_property
    def ceiling(self) -> Ceiling:
        """The ceiling on which new lamps may hang, clear of those that stay."""
        fixed = (ap.model_copy(update={"locked": True}) for ap in self.kept)
        return Ceiling(self.scenario.model_copy(update={"aps": (self.new_ap, *fixed)}))

    def aps_at(self, points_m: Floats) -> tuple[Ap, ...]:
        """Return lamps that carry data at those points [lamp, 2], in the same order."""
        return self._named([self.new_ap] * len(points_m), points_m)

    def lamps_at(self, points_m: Floats, ap_count: int) -> tuple[Ap, ...]:
        """Return all lamps of a layout: those that stay, and new ones at those points [lamp, 2].

        The lamps at the first `ap_count` points carry data. The new ones are numbered row by row.
        """
        order = np.lexsort(points_m.T)
        new = self._named(
            [self.new_ap if n < ap_count else self._plain for n in order], points_m[order]
        )
        # The first AP's make stays the first, so that another search finds it again.
        is_first_kept = self.kept[:1] == self.scenario.aps[:1]
        return (*self.kept, *new) if is_first_kept else (*new, *self.kept)

    def _named(self, makes: Sequence[Ap], points_m: Floats) -> tuple[Ap, ...]:
        """Return a lamp of each make at its point, with an id that no kept lamp has."""
        names = free_ids("A", (ap.id for ap in self.kept))
        return tuple(
            make.model_copy(update={"id": next(names), **placing})
            for make, placing in zip(makes, self.ceiling.placings(points_m), strict=True)
        )

    def _power_w(self, first: Ap) -> float:
        """Return a new AP's optical power: the first's own, or else one that its light holds."""
        if first.power_w:
            return first.power_w
        wanted_w = self._borrowed_power_w()
        power_w = fitting_power_w(wanted_w, self.flux_lm)
        if power_w and not any(ap.power_w for ap in (first, *self.scenario.aps)):
            self.notes.append(_POWER_ASSUMED.format(power_w))
        elif power_w < wanted_w:
            self.notes.append(_POWER_LIMITED.format(power_w, self.flux_lm, wanted_w))
        return power_w

    def _borrowed_power_w(self) -> float:
        """Return the power for a first AP that has none, or 0 where infrared APs carry the data."""
        aps = self.scenario.aps
        for ap, flux_lm in zip(aps, rated_fluxes_lm(self.scenario), strict=True):
            if ap.power_w and (flux_lm or not self.flux_lm):
                return ap.power_w
        if any(ap.power_w for ap in aps):
            self.notes.append(_FOR_LIGHT_ALONE)
            return 0.0
        return float(Ap.model_fields["power_w"].default)
