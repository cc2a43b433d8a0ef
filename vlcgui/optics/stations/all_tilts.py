"""The reflected light at a station for all tilts at once, gathered from the room's patches.

Here the first bounce comes from patches too, and not from its integral. So `tables.py` checks the
result against the exact gain.
"""

import functools
import math

import numpy as np

from vlcgui._arrays import NONE, Bools, Complexes, Floats, Record, Records, Singles
from vlcgui._cores import in_rounds
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.delays.arrivals import USUAL, coarse_mesh
from vlcgui.optics.delays.first_delays import radians_per_m
from vlcgui.optics.delays.spectrum import PatchSpectra, fill_phasors, patch_spectra
from vlcgui.optics.real_room.radiosity.mesh import Mesh
from vlcgui.optics.real_room.radiosity.patch_samples import SAMPLES_PER_PATCH, samples_on
from vlcgui.optics.real_room.radiosity.photon_tracing import trace_photons
from vlcgui.optics.real_room.radiosity.solver import radiosity_of
from vlcgui.optics.real_room.resolution import patch_size_m
from vlcgui.optics.reflected import is_reflecting, lifted_lamps
from vlcgui.optics.setting import Optics
from vlcgui.optics.stations.pieces import Scenery, form_factors, pieces_seen
from vlcgui.scenario.parts import counted_bounces

STEEPEST_RAD = math.pi / 2  # no hand tilts a device further
_GAIN_TILTS = np.linspace(0, STEEPEST_RAD, 64)  # 1.4° apart, so that lines between them will do
_SPECTRUM_TILTS = np.linspace(0, STEEPEST_RAD, 16)  # only its shape is used, which changes slowly
_WIDEST_FOR_GAINS_RAD = 0.2  # of a piece; the error at the edge of the view goes with its square
_WIDEST_FOR_SPECTRA_RAD = 0.4  # likewise
# A bright spot needs smaller pieces, or the edge of the view would cross it too slowly.
_WIDEST_IN_A_SPOT_RAD = 0.025
_SHARE_OF_A_SPOT = 2e-3  # of a lamp's reflected light, by which a patch's two ends then differ
_NARROWEST_HALF_FOV_RAD = math.radians(40)  # a narrower view holds too few pieces
_MOST_PHASE_RAD = 1.2  # across a patch, at the highest frequency, for one delay to stand for it
_PHOTONS = 2**14  # from each lamp; they only find the spots that the patches' own points miss


def can_gather(optics: Optics, mhz: Floats) -> bool:
    """Return whether the patches are fine enough for the field of view and those frequencies.

    They never are for a single bounce, which the model holds to 1%.
    """
    phase_rad = radians_per_m(mhz).max(initial=0) * USUAL.patch_scale * patch_size_m(optics.room)
    is_wide = math.acos(optics.sensor.cos_half_fov) >= _NARROWEST_HALF_FOV_RAD
    is_diffuse = is_reflecting(optics) and counted_bounces(optics.room) > 1
    return is_diffuse and is_wide and phase_rad <= _MOST_PHASE_RAD


class GainsByTilt:
    """The light of all bounces on the patches, from which any station's gains are gathered."""

    def __init__(self, optics: Optics, are_held: bool) -> None:
        radiosity = radiosity_of(optics.room, optics.obstacles, optics.is_draft)
        mesh = radiosity.mesh
        radiosity.keep_lamps(optics.lamps_in_the_room)
        exitance = _first_exitance(optics, mesh) + radiosity.later_exitance(lifted_lamps(optics))
        self._light = _with_slopes(mesh, optics.sensor.collecting_area_m2 * exitance)
        is_in_a_spot = _is_in_a_spot(mesh, self._light)
        widest_rad = np.where(is_in_a_spot, _WIDEST_IN_A_SPOT_RAD, _WIDEST_FOR_GAINS_RAD)
        self._scenery = _scenery_of(optics, mesh, widest_rad, are_held)

    def at(self, pose: Record) -> Floats:
        """Return the gains [tilt, lamp] at a pose's place and azimuth, from upright to steepest."""
        pieces = pieces_seen(self._scenery, pose)
        light = np.empty((len(pieces), self._light.shape[2]))
        _fill_light(pieces, self._light, light)
        return form_factors(pieces, _GAIN_TILTS, self._scenery.cos_half_fov).T @ light


class SpectraByTilt:
    """The same for the spectra, on the coarser patches that time the light."""

    def __init__(self, optics: Optics, are_held: bool, mhz: tuple[float, ...]) -> None:
        mesh = coarse_mesh(optics, USUAL)
        widest_rad = np.full(len(mesh.patches), _WIDEST_FOR_SPECTRA_RAD)
        self._scenery = _scenery_of(optics, mesh, widest_rad, are_held)
        self._per_m = radians_per_m(np.array([0, *mhz]))
        steps_m = self._scenery.middles_m[:, None] - lifted_lamps(optics).each["position_m"]
        phasors = np.exp(-1j * np.linalg.norm(steps_m, axis=-1)[..., None] * self._per_m)
        later = patch_spectra(optics, mhz)
        spectra = _first_exitance(optics, mesh)[..., None] * phasors + later
        spectra[..., 1:] += later[..., :1].real  # which each frequency is kept without
        self._spectra = (optics.sensor.collecting_area_m2 * spectra).astype(np.complex64)

    def at(self, pose: Record) -> Complexes:
        """Return the spectra [tilt, lamp, 1 + frequency] at a pose's place and azimuth."""
        pieces = pieces_seen(self._scenery, pose)
        shape = self._spectra.shape[1:]
        delayed = np.empty((len(pieces), *shape), complex)
        _fill_delayed(pieces, self._spectra, self._per_m, np.empty(shape[1], complex), delayed)
        factors = form_factors(pieces, _SPECTRUM_TILTS, self._scenery.cos_half_fov)
        sums = factors.T @ delayed.reshape(len(pieces), math.prod(shape)).view(float)
        return sums.view(complex).reshape(len(sums), *shape)


# The batches of a run share these, and so do the window's playback and the verdict.
gains_by_tilt = functools.lru_cache(maxsize=2)(GainsByTilt)
spectra_by_tilt = functools.lru_cache(maxsize=2)(SpectraByTilt)


def _scenery_of(optics: Optics, mesh: Mesh, widest_rad: Floats, are_held: bool) -> Scenery:
    interior = optics.interior
    samples = samples_on(interior, mesh, np.arange(len(mesh.patches)))
    middles_m = samples.points_m.sum(axis=1).transpose(0, 2, 1).reshape(-1, 3) / SAMPLES_PER_PATCH
    surfaces = interior.surfaces[mesh.patches["surface"]]
    layouts = mesh.layouts[mesh.patches["surface"]]
    return Scenery(
        interior=interior,
        mesh=mesh,
        middles_m=middles_m[: len(mesh.patches)].copy(),
        sides_m=np.maximum(
            surfaces["u_length_m"] / layouts["columns"], surfaces["v_length_m"] / layouts["rows"]
        ),
        widest_rad=widest_rad,
        cos_half_fov=optics.sensor.cos_half_fov,
        is_held=are_held,
    )


def _first_exitance(optics: Optics, mesh: Mesh) -> Floats:
    """Return the exitance [patch, lamp] per watt, of the light that comes straight from a lamp."""
    interior = optics.interior
    lamps = lifted_lamps(optics)
    samples = samples_on(interior, mesh, np.arange(len(mesh.patches)))
    exitance = np.empty((len(mesh.patches), optics.lamp_count))

    def trace_lamp(lamp: int) -> None:
        exitance[:, lamp] = trace_photons(interior, mesh, samples, lamps, lamp, _PHOTONS).irradiance

    in_rounds("Computing reflected light", trace_lamp, range(optics.lamp_count))
    return exitance * interior.surfaces["reflectance"][mesh.patches["surface"], None]


def _with_slopes(mesh: Mesh, means: Floats) -> Singles:
    """Return the light [patch, 3, lamp]: its mean, and its change across the patch in u and v."""
    light = np.empty((len(means), 3, means.shape[1]), np.float32)
    light[:, 0] = means
    is_there = mesh.neighbours != NONE
    beside = np.where(is_there, mesh.neighbours, np.arange(len(means))[:, None, None])
    for axis in range(2):
        change = means[beside[:, axis, 1]] - means[beside[:, axis, 0]]
        slope = change / is_there[:, axis].sum(axis=1, keepdims=True).clip(1)
        light[:, 1 + axis] = slope.clip(-2 * means, 2 * means)  # so no end is darker than black
    return light


def _is_in_a_spot(mesh: Mesh, light: Singles) -> Bools:
    """Return whether each patch has much of some lamp's light, and has it unevenly."""
    areas_m2 = mesh.patches["area_m2"][:, None]
    uneven = np.hypot(light[:, 1], light[:, 2]) * areas_m2
    return (uneven > _SHARE_OF_A_SPOT * (light[:, 0] * areas_m2).sum(axis=0)).any(axis=1)


@kernel_without_heap
def _fill_light(pieces: Records, of_patches: Singles, light: Floats) -> None:
    """Write the light [piece, lamp] that leaves the middle of each piece."""
    for n in range(len(pieces)):
        piece = pieces[n]
        own = of_patches[piece.patch]
        for lamp in range(light.shape[1]):
            light[n, lamp] = (
                own[0, lamp] + piece.along_u * own[1, lamp] + piece.along_v * own[2, lamp]
            )


@kernel_without_heap
def _fill_delayed(
    pieces: Records, of_patches: PatchSpectra, per_m: Floats, phasors: Complexes, delayed: Complexes
) -> None:
    """Write the spectra [piece, lamp, 1 + frequency] as they arrive. `phasors` is scratch."""
    for n in range(len(pieces)):
        fill_phasors(pieces[n].distance_m, per_m, phasors)
        own = of_patches[pieces[n].patch]
        for lamp in range(len(own)):
            for k in range(len(per_m)):
                delayed[n, lamp, k] = own[lamp, k] * phasors[k]
