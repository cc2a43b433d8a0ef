"""The illuminance that a lamp at each place of the ceiling would give at each judged point.

Light adds up, so the illuminance of any layout is a sum of rows of this table.
"""

import math

import numpy as np
import shapely
from scipy.spatial import KDTree

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import in_chunks
from vlcgui.optics.illuminance import direct_lx
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.light.figures import Light
from vlcgui.planning.light.meter import measuring_points_m
from vlcgui.planning.suggest.fittings import Fittings
from vlcgui.planning.suggest.glare_table import GlareTable
from vlcgui.planning.suggest.rough_light import RoughLight, with_lamps
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.scenario.parts import Ap
from vlcgui.studies.executors.in_process import Executor

_MOST_POINTS = 10_000  # enough for all of the verdict's points up to 600 m²; beyond that, a sample
_LAMPS_AT_A_TIME = 100  # between two checkpoints, at which the user can stop the work


class LightTable:
    """The table `lux` [place, point], and `base_lx` [point] from the lamps that stay.

    Direct (LOS) light is exact and reflected light rough; `correct` adds the difference for one
    layout to `base_lx`. Off the grid, a lamp has the reflected light of the nearest place. The
    values are float32, since the speed of the memory limits that of the local search.
    `glare` is None unless the glare is limited and can be rated.
    """

    def __init__(self, fittings: Fittings, places_m: Floats, executor: Executor) -> None:
        self.fittings = fittings
        self.places_m = places_m
        self._scenario = fittings.scenario
        self._nearest_place = KDTree(places_m)
        self._areas = judged_areas(self._scenario)
        self.judged = shapely.union_all(list(self._areas.values()))

        self._measured_m = [measuring_points_m(area) for area in self._areas.values()]
        share = _MOST_POINTS / sum(map(len, self._measured_m))
        by_zone = [some_of(each, math.ceil(share * len(each))) for each in self._measured_m]
        self._points_m = np.vstack(by_zone)
        self.zone_starts = np.cumsum([0, *map(len, by_zone[:-1])])

        lamps = fittings.aps_at(places_m)
        rough = RoughLight(self._scenario, (*lamps, *fittings.kept), executor)
        self._gains = rough.gains
        self._reflected_lx = rough.lux_at(self._points_m)
        self.lux = self._direct_lx(lamps) + self._reflected_lx[: len(lamps)]  # [place, point]
        of_the_kept = self._direct_lx(fittings.kept) + self._reflected_lx[len(lamps) :]
        self.base_lx = of_the_kept.sum(axis=0)  # besides the light of the new lamps
        has_glare = GlareTable.is_needed(fittings)
        self.glare = GlareTable(fittings, places_m, executor) if has_glare else None

    @property
    def heeded_glare(self) -> GlareTable | None:
        """The table of the glare, while the search aims at its limits."""
        return self.glare if self.glare and self.glare.is_heeded else None

    def nearest_places(self, points_m: Floats) -> Ints:
        """Return the table's row [lamp] that is nearest to each position [lamp, 2]."""
        return self._nearest_place.query(np.reshape(points_m, (-1, 2)))[1]

    def lux_of(self, points_m: Floats, ignores_sizes: bool = False) -> Floats:
        """Return the illuminance [point] with new lamps at those points.

        Off the grid it is quicker if it `ignores_sizes`, but its shadows are then too hard.
        """
        places = self.nearest_places(points_m)
        if np.array_equal(points_m, self.places_m[places]):
            return self.lux[places].sum(axis=0) + self.base_lx
        lamps = self.fittings.aps_at(points_m)
        if ignores_sizes:
            lamps = tuple(ap.model_copy(update={"size_m": None}) for ap in lamps)
        return (self._direct_lx(lamps) + self._reflected_lx[places]).sum(axis=0) + self.base_lx

    def lights_of(self, points_m: Floats, lux: Floats | None = None) -> dict[str, Light]:
        """Return each zone's figures with new lamps at those points, whose `lux` may be at hand."""
        lux = self.lux_of(points_m) if lux is None else lux
        by_zone = np.split(lux.clip(0), self.zone_starts[1:])
        ratings = self.glare.ratings(self.glare.terms_at(points_m)) if self.glare else {}
        return {
            name: Light.of(own, area)._replace(ugr=ratings.get(name))
            for (name, area), own in zip(self._areas.items(), by_zone, strict=True)
        }

    def correct(self, points_m: Floats, measured_lx: list[Floats]) -> None:
        """Make the table agree with a layout's light, as the verdict measures it in each zone.

        A point that is too dark, and that the table has left out, darkens the nearest that it has.
        """
        own_m = np.split(self._points_m, self.zone_starts[1:])
        found = []
        zones = zip(
            own_m, self._measured_m, measured_lx, self.fittings.targets.values(), strict=True
        )
        for zone_m, all_m, lux, target in zones:
            own_lx = lux[KDTree(all_m).query(zone_m)[1]]
            is_dark = lux < target.target_uniformity * lux.mean()
            own_lx += lux.mean() - own_lx.mean()
            np.minimum.at(own_lx, KDTree(zone_m).query(all_m[is_dark])[1], lux[is_dark])
            found.append(own_lx)
        self.base_lx += np.concatenate(found) - self.lux_of(points_m)

    def reflections_of(self, lamps: tuple[Ap, ...]) -> Reflections:
        """Return the rough NLOS gains of a layout's lamps, for a simulation to look up."""
        kept = {ap: len(self.places_m) + n for n, ap in enumerate(self.fittings.kept)}
        nearest = self.nearest_places(np.array([(ap.x_m, ap.y_m) for ap in lamps]))
        numbers = [kept.get(ap, place) for ap, place in zip(lamps, nearest, strict=True)]
        return self._gains._replace(gains=self._gains.gains[..., numbers])

    def _direct_lx(self, lamps: tuple[Ap, ...]) -> Floats:
        """Return the direct illuminance, [lamp, point]."""
        positions_m = np.insert(self._points_m, 2, self._scenario.receiver.height_m, axis=1)
        lux: Floats = np.empty((len(lamps), len(positions_m)), np.float32)

        def fill(chunk: slice) -> None:
            lux[chunk] = direct_lx(with_lamps(self._scenario, lamps[chunk]), positions_m).T

        in_chunks("Adding up the direct light", len(lamps), _LAMPS_AT_A_TIME, fill)
        return lux


def some_of(points_m: Floats, most: int) -> Floats:
    """Return a random sample of at most so many points, in their order. It is always the same."""
    return points_m[np.sort(np.random.default_rng(0).permutation(len(points_m))[:most])]
