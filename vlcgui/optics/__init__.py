"""The optical channel: the DC gain of each link, and when its light arrives.

- `direct.py` has the line-of-sight (LOS) gain, and `lamps.py` the Lambertian and the measured
  radiation patterns. `solids.py` has what blocks the light.
- `reflected.py` has the non-line-of-sight (NLOS) gain. It chooses between `empty_box.py`, for the
  paper's room, and `real_room/`, which uses quadrature, radiosity and photon tracing.
- `illuminance.py` and `glare.py` have what the same light means to the eye. `area_sources/` has
  the light of lamps with a size.
- `delays/` has the impulse response and the frequency response.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
