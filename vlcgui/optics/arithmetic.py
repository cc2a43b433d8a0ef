"""Small vectors, and other arithmetic that the kernels share."""

import math

from vlcgui._arrays import Floats
from vlcgui._kernel import kernel_inlined
from vlcgui._lanes import Lanes, where
from vlcgui._lanes.packets import load_packet

Vector = tuple[float, float, float]  # a record's field of three numbers will do too
Vectors = tuple[Lanes, Lanes, Lanes]  # eight at once. The functions of a Vector take these too

# Abramowitz and Stegun's polynomial for the arctangent (4.4.47), from the highest power down.
_ATAN_SERIES = (0.0208351, -0.0851330, 0.1801410, -0.3302995, 0.9998660)


@kernel_inlined
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel_inlined
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@kernel_inlined
def along(start: Vector, amount: float, step: Vector) -> Vector:
    """Return start + amount · step."""
    return start[0] + amount * step[0], start[1] + amount * step[1], start[2] + amount * step[2]


@kernel_inlined
def vector(a: Vector) -> Vector:
    """Return a record's field of three numbers as a tuple."""
    return a[0], a[1], a[2]


@kernel_inlined
def load_vectors(packet: Floats) -> Vectors:
    """Return the eight vectors of a packet [3, lane]."""
    return load_packet(packet[0]), load_packet(packet[1]), load_packet(packet[2])


@kernel_inlined
def add_to_bins(bins: Floats, place: float, amount: float) -> None:
    """Add an amount at a fractional bin. The two nearest share it, which keeps the mean."""
    below = min(int(place), len(bins) - 2)
    bins[below] += amount * (below + 1 - place)
    bins[below + 1] += amount * (place - below)


@kernel_inlined
def rough_atan2(y: Lanes, x: Lanes) -> Lanes:
    """Return atan2(y, x) to within 1.2e-5 rad, which is enough to look up a table."""
    ratio = min(abs(x), abs(y)) / (max(abs(x), abs(y)) + 1e-300)
    angle = ratio * _polynomial(_ATAN_SERIES, ratio * ratio)
    angle = where(abs(y) > abs(x), math.pi / 2 - angle, angle)
    angle = where(x < 0, math.pi - angle, angle)
    return where(y < 0, -angle, angle)


@kernel_inlined
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    """Return its value by Horner's rule. The highest power comes first."""
    total = coefficients[0]
    for n in range(1, len(coefficients)):
        total = total * x + coefficients[n]
    return total
