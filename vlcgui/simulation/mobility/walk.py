"""Where the UEs are, and how they are held. The seed and the snapshot's number alone decide it."""

import bisect
import functools
import itertools
import math
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints, Records
from vlcgui._checkpoint import checkpoint
from vlcgui.optics.poses import poses_at
from vlcgui.scenario.layouts import folded
from vlcgui.scenario.model import Scenario, has_a_changing_channel, random_ue_numbers
from vlcgui.simulation.mobility.paths import TimedPath

if TYPE_CHECKING:
    import shapely

    from vlcgui.simulation.mobility.random_direction import Walker

# Each kind of draw has its own stream of random numbers, so that adding a UE or an obstacle moves
# no other UE.
_LISTED, _RANDOM, _LISTED_TILT, _RANDOM_TILT, _REDRAW, _IN_ZONES, _SEATS = range(7)
# Mean and standard deviation of a hand-held device's tilt: Soltani et al., arXiv:1805.07999.
_SITTING_DEG = (41.39, 7.68)  # of a Laplace distribution
_WALKING_DEG = (29.67, 7.78)  # of a normal distribution
_CANDIDATES = 64  # drawn at a time for a UE that starts off the free floor; results depend on it


class Walk:
    """The UEs' paths under random-direction mobility.

    In a snapshot, each UE keeps a random heading and bounces off what is in its way. Random UEs
    take the seats first. Those face as their seats do, and stay there. A listed UE with a path
    follows that. With `has_probe`, the last random UE is the probe of a map, and takes no seat.

    It is given one snapshot's number, or an array of them. Then its arrays have that axis before
    the UEs'.
    """

    def __init__(self, scenario: Scenario, snapshot: int | Ints, has_probe: bool = False) -> None:
        self._scenario = scenario
        self._snapshots = np.asarray(snapshot)
        self._size_m = np.array([scenario.room.width_m, scenario.room.depth_m])
        self._numbers = np.array(random_ue_numbers(scenario), dtype=int)
        self._stride_m = scenario.mobility.speed_m_per_s * scenario.run.slot_ms / 1000
        self.is_still = not has_a_changing_channel(scenario)
        own_m = [ue.z_m for ue in scenario.ues] + [None] * len(self._numbers)
        self._height_m = [scenario.receiver.height_m if z_m is None else z_m for z_m in own_m]
        self._paths = {n: TimedPath(ue) for n, ue in enumerate(scenario.ues) if ue.path}
        self._is_furnished = bool(scenario.room.outline_m or scenario.obstacles)

        draws = self._draws_of_random_ues((_RANDOM,), 3)  # x, y and heading
        listed_turns = self._draws((_LISTED,), len(scenario.ues))
        turns = np.concatenate([listed_turns, draws[..., 2]], axis=-1)
        self._heading = 2 * np.pi * turns
        self.start_m = self._starts_m(draws[..., :2])  # [..., UE, 2]
        self.seat_of_ue = np.full(turns.shape, NONE)  # [..., UE]: an index into `scenario.seats`
        if scenario.seats:
            self._take_seats(self._numbers[:-1] if has_probe else self._numbers)
        self._direction = np.stack([np.cos(self._heading), np.sin(self._heading)], axis=-1)

    def positions_m(self, slots: Ints) -> Floats:
        """Return the positions [slot, ..., UE, 2] in those slots, whose numbers must rise.

        In an empty box, a straight path is folded back at the walls, which is the same as bouncing.
        """
        walked_m = slots.astype(float) * self._stride_m
        if self._is_furnished and self._walkers:
            paths_m = np.stack([each.positions_m(walked_m) for each in self._walkers], axis=1)
            paths_m = paths_m.reshape(len(slots), *self.start_m.shape)
        else:
            unfolded_m = self.start_m + np.multiply.outer(walked_m, self._direction)
            paths_m = folded(unfolded_m, self._size_m)
        is_seated = self.seat_of_ue != NONE
        paths_m[:, is_seated] = self.start_m[is_seated]
        for n, path in self._paths.items():
            paths_m[..., n, :] = path.positions_m(self._times_s(slots))
        return paths_m

    def poses(self, positions_m: Floats, slots: int | Ints = 0) -> Records:
        """Return the receivers' poses at those positions [..., UE, 2], in one slot or in several.

        A device leans back towards its holder, and keeps its tilt through the snapshot. A listed
        UE's own tilt and azimuth override those that are drawn.
        """
        tilt_deg = self._drawn_tilts_deg()
        azimuth = np.broadcast_to(self._heading + np.pi, positions_m.shape[:-1]).copy()
        for n, ue in enumerate(self._scenario.ues):
            if ue.tilt_deg is not None:
                tilt_deg[..., n] = ue.tilt_deg
                azimuth[..., n] = 0
            headings = self._paths[n].headings(self._times_s(slots)) if n in self._paths else None
            if headings is not None:
                azimuth[..., n] = headings + np.pi
            if ue.azimuth_deg is not None:
                azimuth[..., n] = math.radians(ue.azimuth_deg)
        return poses_at(positions_m, self._height_m, np.radians(tilt_deg), azimuth)

    def _times_s(self, slots: int | Ints) -> Floats:
        """Return when those slots start, with an axis of length 1 for the snapshots if need be."""
        times_s = np.asarray(slots) * (self._scenario.run.slot_ms / 1000)
        return times_s.reshape(times_s.shape + (1,) * self._snapshots.ndim)

    def _rng(self, snapshot: int, stream: tuple[int, ...]) -> np.random.Generator:
        seed = np.random.SeedSequence(self._scenario.run.seed, spawn_key=(snapshot, *stream))
        return np.random.Generator(np.random.PCG64(seed))

    def _draws(self, stream: tuple[int, ...], *shape: int, only: Bools | None = None) -> Floats:
        """Return uniform draws from 0 to 1, of that shape in each snapshot, or in `only` some."""
        draws = np.zeros((self._snapshots.size, *shape))
        for n, snapshot in enumerate(self._snapshots.ravel().tolist()):
            if draws.size and (only is None or only.flat[n]):
                self._rng(snapshot, stream).random(out=draws[n])
        return draws.reshape(*self._snapshots.shape, *shape)

    def _draws_of_random_ues(
        self, stream: tuple[int, ...], count: int, only: Bools | None = None
    ) -> Floats:
        """Return uniform draws [..., random UE, count]. A UE's draws go by its number."""
        draws = self._draws(stream, self._numbers.max(initial=0), count, only=only)
        return draws[..., self._numbers - 1, :]

    def _drawn_tilts_deg(self) -> Floats:
        """Return each UE's tilt from the vertical, [..., UE], by inverse transform sampling."""
        orientation = self._scenario.receiver.orientation
        if orientation == "upright":
            return np.zeros(self._heading.shape)
        listed = self._draws((_LISTED_TILT,), len(self._scenario.ues))
        drawn = self._draws_of_random_ues((_RANDOM_TILT,), 1)[..., 0]
        shares = np.concatenate([listed, drawn], axis=-1).clip(1e-12, 1 - 1e-12)
        if orientation == "walking":
            quantile_deg = np.vectorize(NormalDist(*_WALKING_DEG).inv_cdf, otypes=[float])
            return quantile_deg(shares).clip(0, 90)
        laplace = -np.sign(shares - 0.5) * np.log(1 - abs(2 * shares - 1)) / math.sqrt(2)
        return (_SITTING_DEG[0] + _SITTING_DEG[1] * laplace).clip(0, 90)

    def _starts_m(self, draws: Floats) -> Floats:
        """Return where all UEs start unless they get a seat, from draws [..., random UE, 2]."""
        scenario = self._scenario
        listed_count = len(scenario.ues)
        start_m = np.empty((*self._heading.shape, 2))
        listed_m = np.reshape([(ue.x_m, ue.y_m) for ue in scenario.ues], (-1, 2))
        start_m[..., :listed_count, :] = listed_m
        random_m = start_m[..., listed_count:, :]
        random_m[:] = draws * self._size_m
        if any(zone.kind == "work" for zone in scenario.zones):
            self._start_in_the_work_zones(random_m)
        elif self._is_furnished:
            self._start_on_the_free_floor(random_m)
        return start_m

    def _take_seats(self, numbers: Ints) -> None:
        """Seat the random UEs of those numbers, as far as the seats go.

        Each snapshot shuffles the seats, and a UE takes the one of its number. So adding or
        deleting a UE unseats nobody. The seats of deleted UEs go to those who are next in line.
        """
        seats = self._scenario.seats
        shuffled = self._draws((_SEATS,), len(seats)).argsort(axis=-1)
        own = numbers[numbers <= len(seats)] - 1
        spare = np.setdiff1d(np.arange(len(seats)), own)
        taken = shuffled[..., np.concatenate([own, spare])[: len(numbers)]]
        first = len(self._scenario.ues)
        seated = slice(first, first + taken.shape[-1])
        self.seat_of_ue[..., seated] = taken
        self.start_m[..., seated, :] = np.array([(seat.x_m, seat.y_m) for seat in seats])[taken]
        self._heading[..., seated] = np.radians([seat.azimuth_deg for seat in seats])[taken]

    def _start_in_the_work_zones(self, random_m: Floats) -> None:
        """Overwrite `random_m` with points of the work zones, by rejecting those off the floor."""
        import shapely

        from vlcgui.scenario.work_zones import work_zones

        zones = work_zones(self._scenario.zones, *self._size_m)
        free = self._floor_at(self._scenario.receiver.height_m)
        is_left = np.ones(random_m.shape[:-1], bool)
        for attempt in itertools.count():
            if not is_left.any():
                return
            checkpoint()
            has_any_left = np.asarray(is_left.any(axis=-1))
            draws = self._draws_of_random_ues((_IN_ZONES, attempt), 3, only=has_any_left)
            spots_m = zones.points_m(draws[is_left])
            random_m[is_left] = spots_m
            is_left[is_left.nonzero()] = ~shapely.contains_xy(free, *spots_m.T)

    def _start_on_the_free_floor(self, random_m: Floats) -> None:
        """Draw anew those of `random_m` that are off the free floor, by rejection sampling."""
        import shapely

        free = self._floor_at(self._scenario.receiver.height_m)
        is_off = ~shapely.contains_xy(free, random_m[..., 0], random_m[..., 1])
        for *place, ue in np.argwhere(is_off).tolist():
            snapshot = int(self._snapshots[*place])
            for attempt in itertools.count(1):
                rng = self._rng(snapshot, (_REDRAW, int(self._numbers[ue]), attempt))
                spots_m = rng.random((_CANDIDATES, 2)) * self._size_m
                is_free = shapely.contains_xy(free, *spots_m.T)
                if is_free.any():
                    random_m[*place, ue] = spots_m[is_free.argmax()]
                    break

    @functools.cached_property
    def _walkers(self) -> "list[Walker]":
        """A walker for each UE of each snapshot. It passes over obstacles below its receiver."""
        from vlcgui.simulation.mobility.random_direction import Walker, edges_of

        tops_m = [0.0, *sorted(each.height_m for each in self._scenario.obstacles)]
        edges_above = functools.cache(lambda top_m: edges_of(self._floor_at(top_m)))
        walkers = []
        for place in np.ndindex(self._heading.shape):
            checkpoint()
            highest_top_below_m = tops_m[bisect.bisect(tops_m, self._height_m[place[-1]]) - 1]
            edges = edges_above(highest_top_below_m)
            walkers.append(Walker(edges, self.start_m[place], self._direction[place]))
        return walkers

    def _floor_at(self, height_m: float) -> "shapely.Geometry":
        from vlcgui.scenario.floor import free_floor

        return free_floor(self._scenario.room, self._scenario.obstacles, height_m)
