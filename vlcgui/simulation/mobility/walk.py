"""Where the UEs are, and how they are held. The seed and the snapshot's number alone decide it."""

import bisect
import functools
import itertools
import math
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from vlcgui._arrays import Floats, Ints, Records
from vlcgui._checkpoint import checkpoint
from vlcgui.optics.poses import poses_at
from vlcgui.scenario.layouts import folded
from vlcgui.scenario.model import Scenario, random_ue_numbers

if TYPE_CHECKING:
    import shapely

    from vlcgui.simulation.mobility.billiards import Billiard

# Separate streams, so that adding a UE or an obstacle moves no other UE.
_LISTED, _RANDOM, _LISTED_TILT, _RANDOM_TILT, _REDRAW, _IN_ZONES = range(6)
# Mean and standard deviation of a hand-held device's tilt: Soltani et al., arXiv:1805.07999.
_SITTING_DEG, _WALKING_DEG = (41.39, 7.68), (29.67, 7.78)


class Walk:
    """In one snapshot, each UE keeps a random heading and bounces off what is in its way."""

    def __init__(self, scenario: Scenario, snapshot: int) -> None:
        self._scenario, self._snapshot = scenario, snapshot
        self._size_m = np.array([scenario.room.width_m, scenario.room.depth_m])
        self._numbers = np.array(random_ue_numbers(scenario), dtype=int)
        draws = self._uniform((_RANDOM,), self._numbers.max(initial=0), 3)[self._numbers - 1]
        listed_m = np.array([(ue.x_m, ue.y_m) for ue in scenario.ues]).reshape(-1, 2)
        self.start_m = np.vstack([listed_m, draws[:, :2] * self._size_m])
        self._heading = 2 * np.pi * np.append(self._uniform((_LISTED,), len(listed_m)), draws[:, 2])
        self._direction = np.column_stack([np.cos(self._heading), np.sin(self._heading)])
        self._stride_m = scenario.mobility.speed_m_per_s * scenario.run.slot_ms / 1000
        self.is_still = self._stride_m == 0
        own_m = [ue.z_m for ue in scenario.ues] + [None] * len(self._numbers)
        self._height_m = [scenario.receiver.height_m if z_m is None else z_m for z_m in own_m]
        self._is_furnished = bool(scenario.room.outline_m or scenario.obstacles)
        if any(zone.kind == "work" for zone in scenario.zones):
            self._start_in_the_work_zones()
        elif self._is_furnished:
            self._start_on_the_free_floor()

    def positions_m(self, slots: Ints) -> Floats:
        """[slot, UE, 2], for rising slots. In an empty box, a straight path is folded back."""
        walked_m = slots.astype(float) * self._stride_m
        if self._is_furnished and self._billiards:
            return np.stack([each.positions_m(walked_m) for each in self._billiards], axis=1)
        return folded(self.start_m + walked_m[:, None, None] * self._direction, self._size_m)

    def poses(self, positions_m: Floats) -> Records:
        """A device leans back towards its holder, and keeps its tilt through the snapshot."""
        tilt_deg, azimuth = self._drawn_tilts_deg(), self._heading + np.pi
        for n, ue in enumerate(self._scenario.ues):
            if ue.tilt_deg is not None:
                tilt_deg[n], azimuth[n] = ue.tilt_deg, 0
            if ue.azimuth_deg is not None:
                azimuth[n] = math.radians(ue.azimuth_deg)
        return poses_at(positions_m, self._height_m, np.radians(tilt_deg), azimuth)

    def _uniform(self, stream: tuple[int, ...], *shape: int) -> Floats:
        seed = np.random.SeedSequence(self._scenario.run.seed, spawn_key=(self._snapshot, *stream))
        return np.random.Generator(np.random.PCG64(seed)).random(shape)

    def _drawn_tilts_deg(self) -> Floats:
        orientation = self._scenario.receiver.orientation
        if orientation == "upright":
            return np.zeros(len(self.start_m))
        listed = self._uniform((_LISTED_TILT,), len(self._scenario.ues))
        drawn = self._uniform((_RANDOM_TILT,), self._numbers.max(initial=0))[self._numbers - 1]
        shares = np.append(listed, drawn).clip(1e-12, 1 - 1e-12)
        if orientation == "walking":
            return np.array([NormalDist(*_WALKING_DEG).inv_cdf(p) for p in shares]).clip(0, 90)
        laplace = -np.sign(shares - 0.5) * np.log(1 - abs(2 * shares - 1)) / math.sqrt(2)
        return (_SITTING_DEG[0] + _SITTING_DEG[1] * laplace).clip(0, 90)

    def _start_in_the_work_zones(self) -> None:
        import shapely

        from vlcgui.simulation.mobility.work_zones import work_zones

        scenario, left = self._scenario, np.arange(len(self._numbers))
        zones, free = (
            work_zones(scenario.zones, *self._size_m),
            self._floor_at(scenario.receiver.height_m),
        )
        for attempt in itertools.count():
            if not len(left):
                return
            checkpoint()
            draws = self._uniform((_IN_ZONES, attempt), self._numbers[left].max(), 3)
            spots_m = self.start_m[len(scenario.ues) + left] = zones.points_m(
                draws[self._numbers[left] - 1]
            )
            left = left[~shapely.contains_xy(free, *spots_m.T)]

    def _start_on_the_free_floor(self) -> None:
        """Draws anew the random UEs that would start off it."""
        import shapely

        first, free = len(self._scenario.ues), self._floor_at(self._scenario.receiver.height_m)
        for n in np.flatnonzero(~shapely.contains_xy(free, *self.start_m[first:].T)).tolist():
            for attempt in itertools.count(1):
                stream = (_REDRAW, int(self._numbers[n]), attempt)
                spots_m = self._uniform(stream, 64, 2) * self._size_m
                if (is_free := shapely.contains_xy(free, *spots_m.T)).any():
                    self.start_m[first + n] = spots_m[is_free.argmax()]
                    break

    @functools.cached_property
    def _billiards(self) -> "list[Billiard]":
        from vlcgui.simulation.mobility.billiards import Billiard, edges_of

        tops_m = [0.0, *sorted(each.height_m for each in self._scenario.obstacles)]
        edges_above = functools.cache(lambda top_m: edges_of(self._floor_at(top_m)))
        billiards = []
        for z_m, start_m, direction in zip(
            self._height_m, self.start_m, self._direction, strict=True
        ):
            checkpoint()
            edges = edges_above(tops_m[bisect.bisect(tops_m, z_m) - 1])
            billiards.append(Billiard(edges, start_m, direction))
        return billiards

    def _floor_at(self, height_m: float) -> "shapely.Geometry":
        from vlcgui.scenario.floor import free_floor

        return free_floor(self._scenario.room, self._scenario.obstacles, height_m)
