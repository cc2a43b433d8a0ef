"""Where the UEs are, and how they are held. The seed and the snapshot's number alone decide it."""

import bisect
import functools
import itertools
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints, Records
from vlcgui._checkpoint import checkpoint
from vlcgui.optics.poses import poses_at
from vlcgui.scenario.layouts import folded
from vlcgui.scenario.model import Scenario, has_a_changing_channel, random_ue_numbers
from vlcgui.simulation.mobility.paths import TimedPath
from vlcgui.simulation.mobility.tilts import Tremble, tilts_deg

if TYPE_CHECKING:
    import shapely

    from vlcgui.simulation.mobility.random_direction import Walker
    from vlcgui.simulation.mobility.waypoints import WaypointWalk

# Each kind of draw has its own stream of random numbers, so that adding a UE or an obstacle moves
# no other UE.
_LISTED, _RANDOM, _LISTED_TILT, _RANDOM_TILT, _REDRAW, _IN_ZONES, _SEATS = range(7)
_LISTED_WAYS, _RANDOM_WAYS, _LISTED_TREMBLE, _RANDOM_TREMBLE = range(7, 11)
_CANDIDATES = 64  # drawn at a time for a UE that starts off the free floor; results depend on it


class Walk:
    """The UEs' positions and poses in any slot.

    UEs bounce off what is in their way, or go from waypoint to waypoint. Random UEs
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
        self._waypoint_walks: dict[tuple[int, ...], WaypointWalk] = {}  # by index into [..., UE]
        self._bounces = scenario.mobility.model == "bounce"
        if self._stride_m and not self._bounces:
            self._start_the_waypoint_walks()

    def positions_m(self, slots: Ints) -> Floats:
        """Return the positions [slot, ..., UE, 2] in those slots, whose numbers must rise.

        In an empty box, a straight path is folded back at the walls, which is the same as bouncing.
        """
        walked_m = slots.astype(float) * self._stride_m
        is_seated = self.seat_of_ue != NONE
        if not (self._bounces and self._stride_m) or is_seated.all():
            paths_m = np.repeat(self.start_m[None], len(slots), axis=0)
        elif self._is_furnished and self._walkers:
            paths_m = np.stack([each.positions_m(walked_m) for each in self._walkers], axis=1)
            paths_m = paths_m.reshape(len(slots), *self.start_m.shape)
        else:
            unfolded_m = self.start_m + np.multiply.outer(walked_m, self._direction)
            paths_m = folded(unfolded_m, self._size_m)
        paths_m[:, is_seated] = self.start_m[is_seated]
        times_s = self._times_s(slots)
        for n, path in self._paths.items():
            paths_m[..., n, :] = path.positions_m(self._in_every_snapshot(times_s))
        for place, walk in self._waypoint_walks.items():
            np.moveaxis(paths_m, 0, -2)[place] = walk.positions_m(times_s)
        return paths_m

    def poses(self, positions_m: Floats, slots: int | Ints = 0) -> Records:
        """Return the receivers' poses at those positions [..., UE, 2], in one slot or in several.

        A device leans back towards its holder, who faces the way that they go. A listed UE's own
        tilt and azimuth override that.
        """
        times_s = self._times_s(slots)
        tilt_deg = self._tilts_deg(slots)
        azimuth = self._heading + np.pi
        if self._paths or self._waypoint_walks:  # or else its sine is the same in all slots
            azimuth = np.broadcast_to(azimuth, positions_m.shape[:-1]).copy()
        for n, ue in enumerate(self._scenario.ues):
            if ue.tilt_deg is not None:
                tilt_deg[..., n] = ue.tilt_deg
                azimuth[..., n] = 0
        for n, path in self._paths.items():
            if (headings := path.headings(self._in_every_snapshot(times_s))) is not None:
                azimuth[..., n] = headings + np.pi
        for place, walk in self._waypoint_walks.items():
            index: tuple[Any, ...] = (..., *place)
            azimuth[index] = walk.headings(times_s) + np.pi
        for n, ue in enumerate(self._scenario.ues):
            if ue.azimuth_deg is not None:
                azimuth[..., n] = math.radians(ue.azimuth_deg)
        return poses_at(positions_m, self._height_m, np.radians(tilt_deg), azimuth)

    def _times_s(self, slots: int | Ints) -> Floats:
        return np.asarray(np.asarray(slots) * (self._scenario.run.slot_ms / 1000))

    def _in_every_snapshot(self, times_s: Floats) -> Floats:
        """Return the times with an axis of length 1 for the snapshots, if there is such an axis."""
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

    def _tilts_deg(self, slots: int | Ints) -> Floats:
        """Return each UE's tilt from the vertical, [..., UE], in each slot if it trembles."""
        receiver = self._scenario.receiver
        if receiver.orientation == "upright":
            return np.zeros(self._heading.shape)
        if receiver.tilt_coherence_ms is None:
            return tilts_deg(receiver.orientation, self._tilt_shares)
        in_slots_deg = self._tremble.tilts_deg(np.ravel(slots))
        return in_slots_deg.reshape(np.shape(slots) + self._heading.shape)

    @functools.cached_property
    def _tilt_shares(self) -> Floats:
        """The quantile of each UE's tilt at the start, [..., UE]."""
        listed = self._draws((_LISTED_TILT,), len(self._scenario.ues))
        drawn = self._draws_of_random_ues((_RANDOM_TILT,), 1)[..., 0]
        return np.concatenate([listed, drawn], axis=-1)

    @functools.cached_property
    def _tremble(self) -> Tremble:
        from scipy.special import ndtri

        def noise_of(chunk: int, length: int) -> Floats:
            listed = self._draws((_LISTED_TREMBLE, chunk), len(self._scenario.ues), length)
            drawn = self._draws_of_random_ues((_RANDOM_TREMBLE, chunk), length)
            return ndtri(np.concatenate([listed, drawn], axis=-2).clip(1e-12, 1 - 1e-12))

        receiver = self._scenario.receiver
        coherence_slots = (receiver.tilt_coherence_ms or 0) / self._scenario.run.slot_ms
        return Tremble(receiver.orientation, self._tilt_shares, coherence_slots, noise_of)

    def _start_the_waypoint_walks(self) -> None:
        """Give a walk to each UE without a seat or a path, and start the random ones on it."""
        from vlcgui.simulation.mobility.waypoints import WaypointWalk, destinations_near

        listed_count = len(self._scenario.ues)
        for place in map(tuple, np.argwhere(self.seat_of_ue == NONE).tolist()):
            ue = place[-1]
            destinations = destinations_near(self._scenario, self.start_m[place])
            if ue in self._paths or destinations is None:
                continue
            stream = (_LISTED_WAYS, ue)
            own_m: Floats | None = self.start_m[place].copy()
            if ue >= listed_count:
                stream = (_RANDOM_WAYS, int(self._numbers[ue - listed_count]))
                own_m = None
            new_rng = functools.partial(self._rng, int(self._snapshots[place[:-1]]), stream)
            walk = WaypointWalk(destinations, self._scenario.mobility, new_rng, own_m)
            self._waypoint_walks[place] = walk
            self.start_m[place] = walk.positions_m(np.array(0.0))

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
