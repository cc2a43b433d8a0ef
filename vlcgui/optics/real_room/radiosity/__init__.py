"""Radiosity: the NLOS light that is reflected twice or more. `solver.py` takes these steps.

Once for a room:

1. `mesh.py` cuts the surfaces into patches.
2. `form_factors.py` casts rays from each patch, which sample its form factors to the others.

Once for each lamp:

3. `photon_tracing.py` finds the direct irradiance of the patches.
4. `second_bounce.py` carries the light on from the photons, and `form_factors.py` from the patches.
5. `form_factors.py` alone carries it through each further bounce. For all bounces, `all_bounces.py`
   solves the radiosity equation instead.

For each receiver:

6. `final_gather.py` adds up the light of the patches in its field of view.

All Monte Carlo samples come from fixed low-discrepancy sequences, so results repeat exactly.
"""

__all__: list[str] = []
