"""The channel in time: impulse responses, frequency responses and delay spreads.

These modules find only when the reflected light arrives. How much of it there is comes from
`reflected.py`, and their results are scaled to that.

- `first_delays.py` times the first bounce, by the same quadrature as its gain.
- `arrivals.py` times later bounces by Monte Carlo photon tracing, and `view_factors.py` adds the
  last leg to the receiver.
- `impulse.py` makes h(t) from both for single links, and `spectrum.py` makes H(f) for many.
"""

__all__: list[str] = []
