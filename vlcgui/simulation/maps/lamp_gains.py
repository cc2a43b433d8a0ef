"""The LOS and NLOS gains of lamps at every cell of a grid over the floor."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from vlcgui._arrays import Bools, Complexes, Floats, Records
from vlcgui._cores import in_rounds
from vlcgui.optics.area_sources.direct import los_gain_of_faces
from vlcgui.optics.area_sources.reflected import (
    first_reflection_of_faces,
    later_reflections_of_faces,
)
from vlcgui.optics.delays.spectrum import (
    first_spectrum,
    later_spectrum,
    response_of,
    rough_response,
)
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import first_reflection, reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario.floor import free_floor
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.floor_map import cell_centres_m
from vlcgui.simulation.maps.refinement import FloorMask, refined_grid

_LAMPS_AT_A_TIME = 64  # at one frequency; it bounds memory, and lets progress be shown
# These three trade the accuracy of the interpolated NLOS gains for time.
_DRAFT_STRIDE = 6  # cells between a draft's exact values
_WIDEST_STRIDE = 8  # likewise, in a fine map
_TOLERANCE = 0.02  # the relative error that interpolation may add to the first reflection


class LampGains(NamedTuple):
    """One lamp's light at each cell, row by row."""

    distance_m: Floats
    los: Floats
    nlos: Floats
    response: Complexes  # the NLOS light's H(f) / H(0), [cell, frequency]


class GainGrid:
    """Upright probes at the centres of a grid's cells, for which lamps' gains can be computed.

    In a real room, NLOS gains are exact at most `gap_m` apart, and between those where they bend.
    """

    def __init__(
        self, scenario: Scenario, optics: Optics, shape: tuple[int, int], gap_m: float
    ) -> None:
        self.mask = floor_mask(scenario, shape)
        self.points_m = cell_centres_m(scenario, shape)
        self._optics = optics
        self._poses = poses_at(self.points_m, scenario.receiver.height_m)
        self._stride = _DRAFT_STRIDE if optics.is_draft else _stride(optics, shape[1], gap_m)

    def gains_of(self, lamps: list[int], mhz: Floats) -> Iterator[LampGains]:
        """Yield the gains of each of those lamps. None depends on another lamp."""
        size = max(1, _LAMPS_AT_A_TIME // (1 + len(mhz)))
        for start in range(0, len(lamps), size):
            chunk = lamps[start : start + size]
            optics = self._optics.with_lamps(chunk)
            los, distance_m = los_gain_of_faces(optics, self._poses)
            first, later = self._nlos_gains(optics, chunk)
            response = self._response(optics, first, later, distance_m, mhz)
            for n in range(len(chunk)):
                yield LampGains(
                    distance_m=distance_m[:, n].copy(),
                    los=los[:, n].copy(),
                    nlos=first[:, n] + later[:, n],
                    response=response[:, n].copy(),
                )

    def with_new_shadows(self, kept: list[LampGains]) -> Iterator[LampGains]:
        """Yield the gains of all lamps, with the direct light as it is now and the rest as kept."""
        los, _ = los_gain_of_faces(self._optics, self._poses)
        for number, gains in enumerate(kept):
            yield gains._replace(los=los[:, number].copy())

    def _nlos_gains(self, optics: Optics, lamps: list[int]) -> tuple[Floats, Floats]:
        """Return the gains of the first reflection and of the later ones, each [cell, lamp].

        `optics` has just those `lamps`. A draft counts all its reflections with the first.
        """
        no_later = np.zeros((len(self._poses), len(lamps)))
        if optics.is_empty_box and not optics.has_faces:
            return first_reflection(optics, self._poses), no_later
        if optics.is_draft:
            return self._interpolated(reflected_gain, optics), no_later
        each_alone = [self._optics.with_lamps([lamp]) for lamp in lamps]
        first = in_rounds("Computing the map", self._first_reflection, each_alone)
        # The later ones are smooth, and come last: by now the run has worked out the patches.
        return np.hstack(first), self._interpolated(later_reflections_of_faces, optics)

    def _first_reflection(self, optics: Optics) -> Floats:
        """Return the gain [cell, 1] of the first reflection, for optics with one lamp."""
        if optics.is_empty_box and not optics.has_faces:
            return first_reflection(optics, self._poses)
        return self._interpolated(first_reflection_of_faces, optics, _TOLERANCE)

    def _response(
        self, optics: Optics, first: Floats, later: Floats, distance_m: Floats, mhz: Floats
    ) -> Complexes:
        """Return the NLOS light's H(f) / H(0), [cell, lamp, frequency].

        It is the mean of the first reflection's and the later ones', weighted by their gains.
        """
        if optics.is_draft or not len(mhz):
            return rough_response(optics.room, distance_m, mhz)
        response = self._response_by(first_spectrum, optics, distance_m, mhz)
        if later.any():
            later_share = (later / np.maximum(first + later, 1e-300))[..., None]
            of_later = self._response_by(later_spectrum, optics, distance_m, mhz)
            response += later_share * (of_later - response)
        return response

    def _response_by(
        self, spectrum: Callable[..., Complexes], optics: Optics, distance_m: Floats, mhz: Floats
    ) -> Complexes:
        """Return H(f) / H(0) of one kind of reflection, whose `spectrum` is interpolated."""
        width = 2 * distance_m.shape[1] * (1 + len(mhz))

        def as_real_numbers(optics: Optics, poses: Records) -> Floats:
            return spectrum(optics, poses, False, mhz).view(float).reshape(len(poses), width)

        spectra = self._interpolated(as_real_numbers, optics).view(complex)
        return response_of(spectra.reshape(*distance_m.shape, -1), optics.room, distance_m, mhz)

    def _interpolated(
        self,
        light: Callable[[Optics, Records], Floats],
        optics: Optics,
        tolerance: float = math.inf,
    ) -> Floats:
        """Return `light` at all cells, [cell, quantity], from its exact values at some."""
        grid = refined_grid(
            self.mask, lambda cells: light(optics, self._poses[cells]), self._stride, tolerance
        )
        return grid.reshape(len(self._poses), -1)


def _stride(optics: Optics, columns: int, gap_m: float) -> int:
    """Return the number of cells between the first exact values.

    A narrow field of view sees a bright spot only from nearby, so its values are closer.
    """
    sin_half_fov = math.sqrt(1 - optics.sensor.cos_half_fov**2)
    gap_m *= min(1.0, 2 * sin_half_fov)
    return max(1, min(_WIDEST_STRIDE, int(gap_m / optics.room.width_m * columns)))


def floor_mask(scenario: Scenario, shape: tuple[int, int]) -> FloorMask:
    """Return which centres of a grid, and which squares between them, lie on the free floor."""
    squares = (shape[0] - 1, shape[1] - 1)
    if not (scenario.room.outline_m or scenario.obstacles):
        return FloorMask(np.ones(shape, bool), np.ones(squares, bool))
    free = free_floor(scenario.room, scenario.obstacles, scenario.receiver.height_m)
    centres_m = cell_centres_m(scenario, shape).reshape(*shape, 2).transpose(2, 0, 1)
    is_free = shapely.contains_xy(free, *centres_m)
    # A square far from the floor's boundary is like any of its corners. The others are tested.
    is_open = is_free[1:, 1:].copy()
    step_m = np.abs(centres_m[:, 1, 1] - centres_m[:, 0, 0])
    is_near = _is_near_the_boundary(free, squares, step_m)
    boxes = shapely.box(*centres_m[:, :-1, :-1][:, is_near], *centres_m[:, 1:, 1:][:, is_near])
    is_open[is_near] = shapely.covers(free, boxes)
    return FloorMask(is_free, is_open)


def _is_near_the_boundary(
    free: shapely.Geometry, squares: tuple[int, int], step_m: Floats
) -> Bools:
    """Return which squares of size `step_m` the floor's boundary crosses, with their neighbours."""
    is_crossed = np.zeros(squares, bool)
    if free:
        boundary_m = shapely.get_coordinates(shapely.segmentize(free.boundary, step_m.min()))
        last = np.subtract(squares[::-1], 1)
        columns, rows = (boundary_m / step_m - 0.5).astype(int).clip(0, last).T
        is_crossed[rows, columns] = True
    return ndimage.binary_dilation(is_crossed, np.ones((3, 3)))
