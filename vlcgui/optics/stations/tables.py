"""The stations that are in use, each with a table of its reflected light by tilt.

A table depends on its station alone, so it does not matter who asks for it, or when.
"""

from collections import OrderedDict
from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from vlcgui._arrays import Bools, Complexes, Floats, Ints, Record, Records
from vlcgui._cores import blas_on_one_thread, chunks_of, in_rounds
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.delays.spectrum import gain_and_spectrum
from vlcgui.optics.paths import gain_below_lamps
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import lifted_receivers, reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.optics.stations.all_tilts import (
    STEEPEST_RAD,
    can_gather,
    gains_by_tilt,
    spectra_by_tilt,
)

_CHECKED_TILT_RAD = 0.62  # between the mean tilts of those who sit and of those who walk
# How far a gathered gain may then be from the exact one. It is what the model allows.
_OFF_BY_SHARE = 0.03  # of the gain
_OFF_BY_SHARE_OF_PEAK = 1e-5  # of the direct gain straight below the lamp
_STATIONS_PER_CHECK = 8  # that a thread gathers between two checkpoints
# Stations are kept beyond those in use, since a hand comes back to its earlier tilts.
_MOST_SPARE_STATIONS = 1000
_MOST_SPARE_GAINS = 80_000  # at one tilt of all those stations, so that a large room keeps fewer

Found = TypeVar("Found")


class Table(NamedTuple):
    """A station's light at equal steps from upright to the steepest tilt, or at its one tilt."""

    gains: Floats  # [tilt, lamp]
    spectra: Complexes | None  # [tilt, lamp, 1 + frequency]


class Blend(NamedTuple):
    """How the light at some poses is mixed from the tables of three stations each."""

    stations: Ints  # [pose, 3]
    weights: Floats  # [pose, 3]
    tilts: Floats  # [pose], in radians


def at_any_tilt(poses: Records) -> Records:
    """Return the stations of those poses. Having no axis, each stands for all tilts."""
    stations = poses.copy()
    stations["axis"] = 0
    return stations


class Stations:
    """The tables of the stations that were used lately. It is for one thread.

    A pose with an axis is a station too, whose table is its exact light. There are no spectra if
    `mhz` is empty.
    """

    def __init__(self, optics: Optics, are_held: bool, mhz: Floats) -> None:
        self.optics = optics
        self._are_held = are_held
        self._mhz = mhz
        gain_count = optics.lamp_count * (1 + len(mhz))
        spare_count = min(_MOST_SPARE_STATIONS, _MOST_SPARE_GAINS // gain_count)
        self._tables = _Recent(self._computed_tables, spare_count)
        self._checks = _Recent(self._computed_checks, spare_count)

    def tables_of(self, stations: Records) -> list[Table]:
        return self._tables.of(stations)

    def serve_all_tilts(self, stations: Records) -> Bools:
        """Return whether each station's gathered gains agree with the exact ones at a usual tilt.

        A draft is known to be rough, and is not checked.
        """
        if not can_gather(self.optics, self._mhz):
            return np.zeros(len(stations), bool)
        if self.optics.is_draft:
            return np.ones(len(stations), bool)
        return np.array(self._checks.of(stations), bool)

    def forget_the_unused(self) -> None:
        """Forget the stations that were not asked for since the last call, but for some spare."""
        self._tables.forget_the_unused()
        self._checks.forget_the_unused()

    def _computed_tables(self, stations: Records) -> list[Table]:
        has_axis = np.count_nonzero(stations["axis"], axis=1) > 0
        exact = iter(self._exact_tables(stations[has_axis]))
        gathered = iter(self._gathered_tables(stations[~has_axis]))
        return [next(exact if each else gathered) for each in has_axis]

    def _exact_tables(self, poses: Records) -> list[Table]:
        if not len(poses):
            return []
        if not len(self._mhz):
            gains = reflected_gain(self.optics, poses, self._are_held)
            return [Table(gains=np.array([each]), spectra=None) for each in gains]
        both = zip(*gain_and_spectrum(self.optics, poses, self._are_held, self._mhz), strict=True)
        return [Table(gains=np.array([gain]), spectra=np.array([each])) for gain, each in both]

    def _gathered_tables(self, stations: Records) -> list[Table]:
        if not len(stations):
            return []
        gains = gains_by_tilt(self.optics, self._are_held)
        mhz = tuple(self._mhz.tolist())
        spectra = spectra_by_tilt(self.optics, self._are_held, mhz) if mhz else None

        def table_of(station: Record) -> Table:
            return Table(gains=gains.at(station), spectra=spectra.at(station) if spectra else None)

        def tables_in(chunk: slice) -> list[Table]:
            return [table_of(each) for each in lifted_receivers(self.optics, stations[chunk])]

        chunks = chunks_of(len(stations), _STATIONS_PER_CHECK)
        with blas_on_one_thread():
            by_chunk = in_rounds("Computing reflected light", tables_in, chunks)
        return [table for tables in by_chunk for table in tables]

    def _computed_checks(self, stations: Records) -> list[bool]:
        places_m = stations["position_m"]
        poses = poses_at(places_m[:, :2], places_m[:, 2], _CHECKED_TILT_RAD, stations["azimuth"])
        exact = reflected_gain(self.optics, poses, self._are_held)
        count = len(stations)
        alone = Blend(
            stations=np.repeat(np.arange(count)[:, None], 3, axis=1),
            weights=np.tile([1.0, 0.0, 0.0], (count, 1)),
            tilts=np.full(count, _CHECKED_TILT_RAD),
        )
        gathered = Stack([table.gains for table in self.tables_of(stations)]).mixed(alone)
        slack = _OFF_BY_SHARE_OF_PEAK * gain_below_lamps(self.optics, poses)
        allowed = np.maximum(_OFF_BY_SHARE * exact, slack)
        return list((abs(gathered - exact) <= allowed).all(axis=1))


class _Recent(Generic[Found]):
    """A cache of something about each station, which computes all that are missing together."""

    def __init__(self, compute: Callable[[Records], list[Found]], spare_count: int) -> None:
        self._compute = compute
        self._spare_count = spare_count
        self._found: OrderedDict[bytes, Found] = OrderedDict()  # the latest used is last
        self._used: set[bytes] = set()

    def of(self, stations: Records) -> list[Found]:
        keys = np.ascontiguousarray(stations).view(f"V{stations.itemsize}").tolist()
        if missing := {key: n for n, key in enumerate(keys) if key not in self._found}:
            found = self._compute(stations[list(missing.values())])
            self._found.update(zip(missing, found, strict=True))
        self._used.update(keys)
        for key in keys:
            self._found.move_to_end(key)
        return [self._found[key] for key in keys]

    def forget_the_unused(self) -> None:
        while len(self._found) > len(self._used) + self._spare_count:
            self._found.popitem(last=False)
        self._used.clear()


class Stack:
    """The gains or the spectra of some stations' tables, laid out for mixing."""

    def __init__(self, tables: Sequence[np.ndarray]) -> None:
        self._rows = np.concatenate(tables)
        self._first_rows = np.cumsum([0, *map(len, tables)])

    def mixed(self, blend: Blend) -> np.ndarray:
        """Return the light [pose, ...]. Between two of a table's tilts, it is linear."""
        rows = self._rows
        light = np.zeros((len(blend.tilts), *rows.shape[1:]), rows.dtype)
        _mix(_as_reals(rows), self._first_rows, blend, _as_reals(light))
        return light


def _as_reals(rows: np.ndarray) -> Floats:
    return rows.reshape(len(rows), -1).view(float)


@kernel_without_heap
def _mix(rows: Floats, first_rows: Ints, blend: Blend, light: Floats) -> None:
    """Add to each pose's `light` its share of each of its stations."""
    for n in range(len(light)):
        for k in range(blend.stations.shape[1]):
            weight = blend.weights[n, k]
            if weight == 0:
                continue
            first = first_rows[blend.stations[n, k]]
            last = first_rows[blend.stations[n, k] + 1] - 1
            place = blend.tilts[n] / STEEPEST_RAD * (last - first)
            below = min(first + int(place), last)
            lower = rows[below]
            upper = rows[min(below + 1, last)]
            onwards = place - (below - first)
            mixed = light[n]
            for column in range(len(mixed)):
                mixed[column] += weight * (
                    lower[column] + onwards * (upper[column] - lower[column])
                )
