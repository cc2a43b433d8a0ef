"""Where the UEs are. The seed and the snapshot's number alone decide it."""

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.scenario.model import Scenario, random_ue_numbers

_LISTED, _RANDOM = 0, 1  # separate streams, so that adding a UE moves no other


class Walk:
    """In one snapshot, each UE keeps a random heading and bounces off the walls."""

    def __init__(self, scenario: Scenario, snapshot: int) -> None:
        def uniform(stream: int, *shape: int) -> Floats:
            seed = np.random.SeedSequence(scenario.run.seed, spawn_key=(snapshot, stream))
            return np.random.Generator(np.random.PCG64(seed)).random(shape)

        self._size_m = np.array([scenario.room.width_m, scenario.room.depth_m])
        numbers = np.array(random_ue_numbers(scenario), dtype=int)
        draws = uniform(_RANDOM, numbers.max(initial=0), 3)[numbers - 1]
        listed_m = np.array([(ue.x_m, ue.y_m) for ue in scenario.ues]).reshape(-1, 2)
        self.start_m = np.vstack([listed_m, draws[:, :2] * self._size_m])
        heading = 2 * np.pi * np.append(uniform(_LISTED, len(listed_m)), draws[:, 2])
        stride_m = scenario.mobility.speed_m_per_s * scenario.run.slot_ms / 1000
        self._step_m = stride_m * np.column_stack([np.cos(heading), np.sin(heading)])
        self.is_still = stride_m == 0

    def positions_m(self, slots: Ints) -> Floats:
        """[slot, UE, 2]. A bounce is a straight path folded back into the room."""
        unfolded_m = (self.start_m + slots[:, None, None] * self._step_m) % (2 * self._size_m)
        return np.minimum(unfolded_m, 2 * self._size_m - unfolded_m)
