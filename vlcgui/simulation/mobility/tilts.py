"""The tilt of a hand-held device, and how it trembles (Soltani et al., arXiv:1805.07999).

A tremble is a Gaussian AR(1) process, mapped to the measured distribution of the tilt.
"""

import functools
import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from vlcgui._arrays import Floats, Ints

# The mean and the standard deviation of the tilt from the vertical.
_SITTING_DEG = (41.39, 7.68)  # of a Laplace distribution
_WALKING_DEG = (29.67, 7.78)  # of a normal distribution
_CORRELATION_AT_COHERENCE = 0.05  # which defines the coherence time
_SLOTS_IN_CHUNK = 256  # whose random numbers are drawn together; results depend on it
_FORGOTTEN = 40  # after a correlation has fallen by so many nepers, it is below rounding


def tilts_deg(orientation: str, shares: Floats) -> Floats:
    """Return the tilts at those quantiles of the distribution, by inverse transform sampling."""
    shares = shares.clip(1e-12, 1 - 1e-12)
    if orientation == "walking":
        quantile_deg = np.vectorize(NormalDist(*_WALKING_DEG).inv_cdf, otypes=[float])
        return quantile_deg(shares).clip(0, 90)
    laplace = -np.sign(shares - 0.5) * np.log(1 - abs(2 * shares - 1)) / math.sqrt(2)
    return (_SITTING_DEG[0] + _SITTING_DEG[1] * laplace).clip(0, 90)


class Tremble:
    """The tilts [..., UE] of devices in any slot, which start at the quantiles `first_shares`.

    `noise_of` returns a chunk's standard normal numbers [..., UE, slot], given its number and
    length. A chunk is worked out from those before it that still matter, and never from a state. So
    the order in which slots are asked for changes no bit.
    """

    def __init__(
        self,
        orientation: str,
        first_shares: Floats,
        coherence_slots: float,
        noise_of: Callable[[int, int], Floats],
    ) -> None:
        from scipy.special import ndtri  # it would delay the window's start

        self._orientation = orientation
        self._first = ndtri(first_shares.clip(1e-12, 1 - 1e-12))
        self._decay = -math.log(_CORRELATION_AT_COHERENCE) / coherence_slots  # nepers a slot
        self._noise_of = noise_of
        self._chunk = functools.lru_cache(maxsize=2)(self._computed_chunk)
        self._chunks_remembered = math.ceil(_FORGOTTEN / (self._decay * _SLOTS_IN_CHUNK))
        self._own_end = functools.lru_cache(self._chunks_remembered + 1)(self._computed_own_end)

    def tilts_deg(self, slots: Ints) -> Floats:
        """Return the tilts [slot, ..., UE]."""
        from scipy.special import ndtr

        chunks, places = np.divmod(slots, _SLOTS_IN_CHUNK)
        pairs = zip(chunks.tolist(), places.tolist(), strict=True)
        gaussian = np.array([self._chunk(chunk)[place] for chunk, place in pairs])
        if self._orientation == "walking":
            return (_WALKING_DEG[0] + _WALKING_DEG[1] * gaussian).clip(0, 90)
        return tilts_deg(self._orientation, ndtr(gaussian))

    def _computed_chunk(self, chunk: int) -> Floats:
        """Return the process [slot, ..., UE] in a chunk."""
        fading = math.exp(-self._decay * _SLOTS_IN_CHUNK)
        start = self._first * fading**chunk
        for back in range(min(chunk, self._chunks_remembered)):
            start = start + fading**back * self._own_end(chunk - 1 - back)
        return self._from(start, chunk)[:-1]

    def _computed_own_end(self, chunk: int) -> Floats:
        """Return what a chunk's own random numbers add to the start of the next."""
        return self._from(np.zeros_like(self._first), chunk)[-1].copy()

    def _from(self, start: Floats, chunk: int) -> Floats:
        """Return the process from that start through a chunk, and in the slot after it."""
        correlation = math.exp(-self._decay)
        noise = math.sqrt(-math.expm1(-2 * self._decay)) * self._noise_of(chunk, _SLOTS_IN_CHUNK)
        process = np.empty((_SLOTS_IN_CHUNK + 1, *start.shape))
        process[0] = start
        for slot in range(_SLOTS_IN_CHUNK):
            process[slot + 1] = correlation * process[slot] + noise[..., slot]
        return process
