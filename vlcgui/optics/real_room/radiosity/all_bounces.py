"""The sum of all further bounces, for little more than the cost of one.

With T for one gather, the irradiance X of all bounces after a given one, E, solves the radiosity
equation X = T (E + X). A Krylov method (BiCGSTAB) solves it for a thin gather S, which keeps only a
few of each patch's rays. One full gather then shows what S got wrong, and S sums the bounces of
that defect too. This is iterative refinement: what remains is of second order in the noise of S.
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab

from vlcgui._arrays import NONE, Bools, Floats, Singles
from vlcgui._checkpoint import checkpoint
from vlcgui._cores import blas_on_one_thread
from vlcgui._errors import ScenarioError
from vlcgui.optics.real_room.radiosity.form_factors import FormFactorRays, gather_next_bounce
from vlcgui.optics.real_room.rays import in_neighbourly_order, spread_over_cone

_THINNING = 16  # full rays for each thin one; a solve takes about ten thin gathers
_FEWEST_THIN_RAYS = 32  # from a patch; with fewer, the far end of a corridor is several % off
_OFFSET_STEP = math.sqrt(7) % 1  # irrational, so that neighbouring patches keep different rays
_RESIDUAL = 5e-3  # at which a solve ends, relative to its start; the next makes up for it
_MOST_STEPS = 200  # of one solve; even a long white corridor takes far fewer
# A lamp is done once a correction is below this share of its light. The error that is then left is
# a tenth of that correction or less.
_LAST_CORRECTION = 0.02
_MOST_REFINEMENTS = 8  # one is the rule, and each further one gains about a digit


class AllBounces:
    """The solver of one room's radiosity equation. No lamp's result depends on another lamp."""

    def __init__(self, rays: FormFactorRays, reflectance: Singles, areas_m2: Floats) -> None:
        self._rays = rays
        self._reflectance = reflectance
        self._areas_m2 = areas_m2
        self._thin = _thin_gather(rays, reflectance)
        self._equation = LinearOperator(
            self._thin.shape, matvec=lambda light: light - self._thin @ light, dtype=float
        )

    def after(self, irradiance: Singles) -> Singles:
        """Return the irradiance [patch, lamp] of all bounces after the given one, together."""
        found = np.maximum(self._roughly_after(irradiance)[0], 0)
        waiting = np.arange(irradiance.shape[1])
        for _ in range(_MOST_REFINEMENTS):
            so_far = np.ascontiguousarray(irradiance[:, waiting] + found[:, waiting])
            gathered = gather_next_bounce(
                self._rays, self._reflectance, so_far, np.zeros_like(so_far)
            )
            correction, is_solved = self._roughly_after(gathered - found[:, waiting])
            found[:, waiting] = np.maximum(gathered + correction, 0)
            is_settled = self._flux(correction) <= _LAST_CORRECTION * self._flux(so_far)
            waiting = waiting[~(is_solved & is_settled)]
            if not len(waiting):
                return found
        raise ScenarioError(
            "room.bounces: the sum of all bounces does not settle, since the room loses almost no "
            "light; lower its reflectances, or give a number of bounces"
        )

    def _flux(self, irradiance: Singles) -> Floats:
        """Return each lamp's flux on all patches. Light that is negative counts as positive."""
        return self._areas_m2 @ abs(irradiance)

    def _roughly_after(self, irradiance: Singles) -> tuple[Singles, Bools]:
        """Return the irradiance [patch, lamp] of all later bounces, by the thin gather alone.

        Also return whether each lamp's solve converged.
        """
        is_solved = np.ones(irradiance.shape[1], bool)
        found = np.zeros(irradiance.shape, np.float32)
        with blas_on_one_thread():
            for lamp in range(irradiance.shape[1]):
                checkpoint()
                next_bounce = self._thin @ irradiance[:, lamp].astype(float)
                scale = abs(next_bounce).max(initial=0)  # the solver takes faint light for none
                if scale:
                    solution, failure = bicgstab(
                        self._equation, next_bounce / scale, rtol=_RESIDUAL, maxiter=_MOST_STEPS
                    )
                    found[:, lamp] = scale * solution
                    is_solved[lamp] = not failure
        return found, is_solved


def _thin_gather(rays: FormFactorRays, reflectance: Singles) -> sparse.csr_array:
    """Return the matrix [patch, patch] of a gather along a few rays, spread over the hemisphere."""
    patch_count = len(reflectance)
    count = max(_FEWEST_THIN_RAYS, rays.per_patch // _THINNING)
    order = in_neighbourly_order(spread_over_cone(rays.per_patch, 1))
    offsets = np.arange(patch_count)[:, None] * _OFFSET_STEP % 1
    places = (np.arange(count) + offsets) * (rays.per_patch / count)
    ends = np.take_along_axis(rays.patches, order[places.astype(int)], axis=1)
    is_lit = ends != NONE
    first_of_row = np.append(0, is_lit.sum(axis=1).cumsum()).astype(np.int32)
    sources = ends[is_lit]
    return sparse.csr_array(
        (reflectance[sources].astype(float) / count, sources, first_of_row),
        shape=(patch_count, patch_count),
    )
