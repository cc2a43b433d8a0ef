"""The rate of a WiFi radio at a place, by the path loss of the TGax enterprise model.

There is no fading, and no interference: each radio is taken to have a channel of its own.
"""

import itertools
from dataclasses import dataclass

import numpy as np
import shapely

from vlcgui._arrays import NONE, Bools, Complexes, Floats, Ints
from vlcgui._batch import Batched
from vlcgui.network.link_adaptation import MCS_BITS, MCS_FROM_DB
from vlcgui.scenario.floor import footprint_of, outline_of
from vlcgui.scenario.model import Scenario

_LOSS_AT_1_M_DB = 40.05  # in free space, at the frequency below
_REFERENCE_GHZ = 2.4
_BREAKPOINT_M = 10  # up to here the loss grows with 20 dB a decade, and then with 35
_NOISE_DBM = -94  # in 20 MHz, with a receiver's noise figure of 7 dB
_SYMBOL_US = 13.6  # with its guard interval
_SUBCARRIERS = {20: 234, 40: 468, 80: 980, 160: 1960}  # that carry data, by the width in MHz
_INSIDE_M = 1e-6  # a radio or a UE that is on a wall is not behind it
_MOST_TESTS = 2_000_000  # of a line against an edge in one chunk, which bounds the memory


@dataclass(eq=False)
class RadioLinks(Batched):
    """The radio that gives each UE the highest rate, and that rate."""

    radio: Ints  # [snapshot, UE]; NONE where no radio reaches it
    rate_mbps: Floats  # [snapshot, UE], in a slot in which it is served


class RadioCoverage:
    """A scenario's radios, with the walls that their signals may have to pass."""

    def __init__(self, scenario: Scenario) -> None:
        radios = scenario.radios

        def each(name: str) -> Floats:
            return np.array([getattr(radio, name) for radio in radios], float)

        self._positions_m = np.column_stack([each("x_m"), each("y_m"), each("z_m")])
        self._wall_loss_db = each("wall_loss_db")
        noise_dbm = _NOISE_DBM + 10 * np.log10(each("streams") * each("width_mhz") / 20)
        loss_at_1_m_db = _LOSS_AT_1_M_DB + 20 * np.log10(each("frequency_ghz") / _REFERENCE_GHZ)
        margin_db = scenario.link.margin_db
        self._snr_at_1_m_db = each("power_dbm") - loss_at_1_m_db - noise_dbm - margin_db
        subcarriers = np.array([_SUBCARRIERS[radio.width_mhz] for radio in radios])
        self._mbps_per_bit = each("airtime") * each("streams") * subcarriers / _SYMBOL_US
        self._edges_m, self._wall_of_edge = _walls_of(scenario)

    def links_at(self, positions_m: Floats) -> RadioLinks:
        """Return the links of UEs at the positions [..., 3]. The first radio wins a tie."""
        rates_mbps = self.rates_mbps(positions_m)
        best_mbps = rates_mbps.max(axis=-1)
        return RadioLinks(np.where(best_mbps > 0, rates_mbps.argmax(axis=-1), NONE), best_mbps)

    def rates_mbps(self, positions_m: Floats) -> Floats:
        """Return the rate [..., radio] that each radio offers at the positions [..., 3]."""
        apart_m = positions_m[..., None, :] - self._positions_m
        distance_m = np.maximum(np.sqrt((apart_m**2).sum(axis=-1)), 1)
        loss_db = 20 * np.log10(np.minimum(distance_m, _BREAKPOINT_M))
        loss_db += 35 * np.log10(np.maximum(distance_m / _BREAKPOINT_M, 1))
        if len(self._edges_m):
            loss_db += self._wall_loss_db * self._walls_passed(positions_m).reshape(loss_db.shape)
        mcs = np.searchsorted(MCS_FROM_DB, self._snr_at_1_m_db - loss_db, "right") - 1
        return np.append(MCS_BITS, 0)[mcs] * self._mbps_per_bit

    def _walls_passed(self, positions_m: Floats) -> Ints:
        """Return the number of walls [position, radio] on the straight way, seen from above."""
        points = (positions_m[..., 0] + 1j * positions_m[..., 1]).ravel()
        tests = len(points) * len(self._positions_m) * len(self._edges_m)
        chunks = np.array_split(points, 1 + tests // _MOST_TESTS)
        return np.concatenate([self._walls_before(chunk) for chunk in chunks])

    def _walls_before(self, points: Complexes) -> Ints:
        """Return the same for points x + jy. Two segments cross if each divides the other."""
        radios = (self._positions_m[:, 0] + 1j * self._positions_m[:, 1])[:, None]
        starts, ends = self._edges_m.T
        ues = points[:, None, None]
        divides_the_edge = _is_left(radios, ues, starts) != _is_left(radios, ues, ends)
        divides_the_way = _is_left(starts, ends, radios) != _is_left(starts, ends, ues)
        first_edges = np.flatnonzero(np.diff(self._wall_of_edge, prepend=NONE))
        is_passed = np.logical_or.reduceat(divides_the_edge & divides_the_way, first_edges, axis=-1)
        return is_passed.sum(axis=-1)


def _is_left(start: Complexes, end: Complexes, point: Complexes) -> Bools:
    return ((end - start).conj() * (point - start)).imag > 0


def _walls_of(scenario: Scenario) -> tuple[Complexes, Ints]:
    """Return the walls' edges [edge, start or end] as x + jy, and the wall that each belongs to.

    Each side of the outline is a wall, and so is each whole obstacle that reaches the ceiling. A
    convex outline is in nobody's way.
    """
    room = scenario.room
    outline = outline_of(room)
    walls = []
    if not outline.equals(outline.convex_hull):
        walls += [[edge] for edge in _edges_of(outline.buffer(_INSIDE_M, join_style="mitre"))]
    for obstacle in scenario.obstacles:
        if obstacle.height_m >= room.height_m:
            walls.append(_edges_of(footprint_of(obstacle).buffer(-_INSIDE_M, join_style="mitre")))
    edges = np.array([edge for wall in walls for edge in wall], complex).reshape(-1, 2)
    return edges, np.repeat(np.arange(len(walls)), [len(wall) for wall in walls] or 0)


def _edges_of(shape: shapely.Polygon) -> list[tuple[complex, complex]]:
    corners = [complex(x_m, y_m) for x_m, y_m in shape.exterior.coords]
    return list(itertools.pairwise(corners))
