"""Form factors by Monte Carlo ray casting, and the gathering step of radiosity.

One bounce turns the irradiance E into

    E'(x) = ∫ ρ E(y) g dA over all that x sees, with the geometry term g = cos θx cos θy / (π r²).

Each patch casts rays that follow Lambert's cosine law. The share of them that ends on another patch
is the form factor to that patch, so E' is the mean of ρ E over the rays' ends. The rays are kept
in place of a matrix of form factors, and serve every lamp and every bounce.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlcgui._arrays import NONE, Floats, Ints, Records, Singles
from vlcgui._checkpoint import checkpoint
from vlcgui._cores import chunks_of, in_rounds
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.arithmetic import dot
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.radiosity.mesh import Mesh
from vlcgui.optics.real_room.radiosity.patches import locate, nth_point, patch_of
from vlcgui.optics.real_room.rays import (
    GOLDEN,
    aim,
    cast,
    end_of,
    in_frame,
    in_neighbourly_order,
    packets_for,
    spread_over_cone,
)

_RAYS_PER_CHECK = 400_000  # cast between two checkpoints; fewer would let a stop be heard sooner
_TERMS_PER_CHECK = 64 * _RAYS_PER_CHECK  # a term of a gather costs far less than casting a ray
_TERMS_TO_READ_A_RAY = 4  # what a ray costs a gather, beside its one term for each lamp
_LEAST_GEOMETRY_TERM = 1e-20  # keeps a grazing ray from dividing 0 by 0 in the gather


class FormFactorRays(NamedTuple):
    """The rays that sample each patch's form factors. Both arrays are [patch, ray]."""

    patches: NDArray[np.int32]  # the one on which the ray ends, or NONE
    geometry_terms: Singles  # g between its two ends, per m²

    @property
    def per_patch(self) -> int:
        return self.patches.shape[1]


def cast_form_factor_rays(interior: Interior, mesh: Mesh, rays_per_patch: int) -> FormFactorRays:
    """Cast rays from each patch over its whole hemisphere, and return where they end."""
    shape = (len(mesh.patches), rays_per_patch)
    found = FormFactorRays(np.empty(shape, np.int32), np.empty(shape, np.float32))
    directions = spread_over_cone(rays_per_patch, 1)
    order = in_neighbourly_order(directions)

    def cast_chunk(chunk: slice) -> None:
        rays = packets_for(rays_per_patch)
        _cast_from_patches(interior, mesh, directions, order, rays, chunk.start, chunk.stop, found)

    chunks = chunks_of(len(mesh.patches), _RAYS_PER_CHECK // rays_per_patch)
    in_rounds("Preparing later bounces", cast_chunk, chunks)
    return found


def gather_next_bounce(
    form_factors: FormFactorRays, reflectance: Singles, irradiance: Singles, connections: Singles
) -> Singles:
    """Return the irradiance [patch, lamp] one bounce after the given one.

    `connections` [patch, lamp] counts the photons that `second_bounce.py` has also sampled for
    each patch. The result is then only the rays' share of the light. With zeros, it is all of it.
    """
    found = np.zeros_like(irradiance)
    patch_count, lamp_count = found.shape
    chunk_size = _TERMS_PER_CHECK // form_factors.per_patch // (_TERMS_TO_READ_A_RAY + lamp_count)
    for first in range(0, patch_count, chunk_size):
        checkpoint()
        last = min(patch_count, first + chunk_size)
        _gather(form_factors, reflectance, irradiance, connections, first, last, found)
    return found


@kernel_without_heap
def _cast_from_patches(
    interior: Interior,
    mesh: Mesh,
    directions: Floats,
    order: Ints,
    rays: Records,
    first: int,
    last: int,
    found: FormFactorRays,
) -> None:
    """Fill the rows of `found` from the patch `first` up to `last`.

    Each patch turns the `directions` [ray, 3] about its normal by an angle of its own, so that
    neighbours do not all miss the same things.
    """
    for patch in range(first, last):
        surface = interior.surfaces[mesh.patches[patch].surface]
        turn = 2 * math.pi * GOLDEN * patch**2
        u = in_frame(surface.u, surface.v, surface.normal, (math.cos(turn), math.sin(turn), 0.0))
        v = in_frame(surface.u, surface.v, surface.normal, (-math.sin(turn), math.cos(turn), 0.0))
        for place in range(len(order)):
            n = order[place]
            start_m = nth_point(interior, mesh, patch, patch * len(order) + n)
            aim(rays, place, start_m, in_frame(u, v, surface.normal, directions[n]), math.inf)
        cast(interior, rays, len(order))
        locate(interior, mesh, rays, len(order))
        for place in range(len(order)):
            n = order[place]
            hit, reach_m, step, _ = end_of(rays, place)
            found.patches[patch, n] = patch_of(rays, place)
            cosines = directions[n, 2] * -dot(step, interior.surfaces[hit].normal)
            g = max(cosines / (math.pi * reach_m**2), _LEAST_GEOMETRY_TERM)
            found.geometry_terms[patch, n] = g if hit != NONE else 0.0


@kernel_without_heap
def _gather(
    form_factors: FormFactorRays,
    reflectance: Singles,
    irradiance: Singles,
    connections: Singles,
    first: int,
    last: int,
    found: Singles,
) -> None:
    """Add ρ E g / (rays · g + connections · E) for each ray of the patches `first` up to `last`.

    The divisor is the balance heuristic's. Without connections, the sum is the mean of ρ E.
    """
    ray_count = np.float32(form_factors.geometry_terms.shape[1])
    for patch in range(first, last):
        for n in range(form_factors.geometry_terms.shape[1]):
            source = form_factors.patches[patch, n]
            g = form_factors.geometry_terms[patch, n]
            if source == NONE:
                continue
            transfer = reflectance[source] * g
            for lamp in range(found.shape[1]):
                at_source = irradiance[source, lamp]
                density = ray_count * g + connections[patch, lamp] * at_source
                found[patch, lamp] += transfer * at_source / density
