"""Reflected (NLOS) light in a room of any outline, with furniture. All surfaces are Lambertian.

Two methods share the work, and their gains are added:

- The first bounce is integrated over each surface by adaptive quadrature, without patches.
  `first_bounce.py` goes through the surfaces, `shadows.py` finds what is hidden on each, and
  `quadrature.py` integrates the rest.
- The second and later bounces come from radiosity on a mesh of patches, which quasi-Monte Carlo
  photon tracing feeds. That is in `radiosity/`, which casts its rays with `rays.py`.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
