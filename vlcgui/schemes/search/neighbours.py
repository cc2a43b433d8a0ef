"""The link graph as adjacency lists, which the searches' kernels can walk.

A device is an AP or a UE. Devices are numbered with the APs first, and then the UEs.
"""

import math

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui._kernel import kernel_of_short_loops

WORD_BITS = 64  # a set of devices is held as the bits of int64 words


def neighbours_of(los: Floats) -> tuple[Ints, Ints]:
    """Return each device's neighbours as a table and as a set of bits, for LOS gains [UE, AP].

    A row of the table [device, n] holds the number of neighbours, and then the neighbours in rising
    order. A row of the bits [device, word] holds the same devices.
    """
    device_count = sum(los.shape)
    table = np.zeros((device_count, 1 + max(los.shape)), np.int64)
    bits = np.zeros((device_count, math.ceil(device_count / WORD_BITS)), np.int64)
    _fill_neighbours(los, table, bits)
    return table, bits


@kernel_of_short_loops
def _fill_neighbours(los: Floats, table: Ints, bits: Ints) -> None:
    """Enter each link in the rows of both its ends."""
    ue_count, ap_count = los.shape
    for ue in range(ue_count):
        for ap in range(ap_count):
            if los[ue, ap] > 0:
                for one, other in ((ap, ap_count + ue), (ap_count + ue, ap)):
                    table[one, 0] += 1
                    table[one, table[one, 0]] = other
                    bits[one, other // WORD_BITS] |= 1 << (other % WORD_BITS)
