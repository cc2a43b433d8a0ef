"""All that one slot hands to the next."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints, Records
from vlcgui._batch import SHARED, Batched
from vlcgui.network.handover import ATTACHMENT, unattached
from vlcgui.schemes.memory import Memory
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.environment import Environment
from vlcgui.simulation.traffic.queues import QUEUE, empty_queues

FIRST_AVERAGE_MBPS = 1.0  # r̂ at the start: above 0 and the same for all, so that none is favoured
_RECORDS = {"queues": QUEUE, "cells": ATTACHMENT, "media": ATTACHMENT}  # the types of those fields


@dataclass(eq=False)
class State(Batched):
    """The averages, queues and attachments before a slot. Poses and CSI follow from its number.

    Its arrays are [snapshot, UE], and are never written to. One that is not in use is None.
    """

    slot: int = field(metadata=SHARED)
    average_mbps: Floats  # r̂, the moving average of proportional fairness (PF)
    queues: Records | None = None  # where any UE has frames
    cells: Records | None = None  # under a scheme with cells
    media: Records | None = None  # light or radio, under the steering `fallback`
    wanted_on_wifi: Bools | None = None  # likewise, if a plug-in steered in the slot before
    memory: Memory | None = field(default=None, metadata=SHARED)  # a plug-in's

    @property
    def handovers(self) -> Ints | int:
        """The number of each UE's handovers so far, between cells and between light and radio."""
        between_cells = 0 if self.cells is None else self.cells["handovers"]
        return between_cells if self.media is None else between_cells + self.media["handovers"]

    def to_plain(self) -> dict[str, Any]:
        """Return the state in types that JSON holds exactly."""
        in_use = {name: value for name, value in vars(self).items() if value is not None}
        return {name: np.asarray(value).tolist() for name, value in in_use.items()}

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "State":
        records: dict[str, Any] = {
            name: np.array([list(map(tuple, row)) for row in plain[name]], kind)
            for name, kind in _RECORDS.items()
            if name in plain
        }
        return cls(plain["slot"], np.array(plain["average_mbps"]), **records)


def first_state(environment: Environment, scheme: Scheme) -> State:
    """Return the state before the first slot."""
    scenario = environment.site.scenario
    shape = (len(environment.snapshots), len(environment.site.ue_ids))
    steering = scenario.link.steering
    return State(
        slot=0,
        average_mbps=np.full(shape, FIRST_AVERAGE_MBPS),
        queues=None if environment.sources is None else empty_queues(environment.sources),
        cells=unattached(shape) if scheme.has_cells and steering != "radio_only" else None,
        media=unattached(shape) if scenario.radios and steering == "fallback" else None,
        memory=Memory() if scheme.is_plug_in else None,
    )
