"""The SINR of a flat channel, over the streams that are really sent.

ξ_j = (a_j·w_j)² / (N₀B_c + Σ_{k≠j} (a_j·w_k)²), for amplitudes a [snapshot, receiver, AP].
"""

from vlcgui._arrays import Floats, Ints
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.powers import powers_heard


def exact_sinr(amplitudes_a: Floats, sent: Transmission, noise_a2: float, wanted: Ints) -> Floats:
    """Return the SINR [snapshot, receiver] of the stream that each receiver wants."""
    heard = powers_heard(sent, amplitudes_a[..., None], wanted)
    return heard.signal[..., 0] / (noise_a2 + heard.interference[..., 0])
