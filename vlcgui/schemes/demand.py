"""What each UE asks for at the start of a slot, and why the light may leave it out."""

import enum
from dataclasses import dataclass

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui._batch import Batched


class Absence(enum.IntEnum):
    """The reason why a UE is left out of the link graph. Where several hold, it is the last."""

    PRESENT = 0
    NOTHING_WAITING = enum.auto()
    CELL_GAP = enum.auto()
    ON_THE_RADIO = enum.auto()
    RADIO_GAP = enum.auto()


ABSENCE_WORDS = {  # each follows "it is"
    Absence.NOTHING_WAITING: "idle, with nothing waiting",
    Absence.CELL_GAP: "in the gap of a handover between cells",
    Absence.ON_THE_RADIO: "steered to WiFi",
    Absence.RADIO_GAP: "in the gap of a handover between light and WiFi",
}


@dataclass(eq=False)
class Demand(Batched):
    """The queues after a slot's arrivals, and the radios' offers. Arrays are [snapshot, UE]."""

    waiting_bits: Floats  # infinite for full traffic
    wait_ms: Floats  # of the oldest frame so far; 0 without one
    radio_mbps: Floats  # if its radio serves it; 0 if none reaches it
    absence: Ints  # an `Absence`


def unlimited_demand(shape: tuple[int, ...]) -> Demand:
    """Return the demand of UEs that always want more, and have only the light."""
    return Demand(
        waiting_bits=np.full(shape, np.inf),
        wait_ms=np.zeros(shape),
        radio_mbps=np.zeros(shape),
        absence=np.full(shape, Absence.PRESENT),
    )
