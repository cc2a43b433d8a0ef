"""Whether a UE is satisfied in a snapshot: by its frames if it has any, and else by its rate."""

import numpy as np

from vlcgui._arrays import Bools, Ints
from vlcgui.scenario.model import Scenario, traffic_of_ues
from vlcgui.scenario.traffic import deadline_ms, frames_per_s

ON_TIME_SHARE = 0.99  # of a satisfied UE's frames, as in 3GPP TR 38.838
FEWEST_FRAMES = 20  # that count, of each UE in a snapshot; fewer say too little
# A queue that gets this share less than it needs grows so slowly that its first frame is late only
# after 20 deadlines. A smaller lack is not looked for.
LEAST_OVERLOAD = 0.05


def shortest_snapshot_s(scenario: Scenario) -> float:
    """Return how long a snapshot must last for every UE with frames to be judged by enough."""
    with_frames = {each for each in traffic_of_ues(scenario) if each.kind != "full"}
    needs_s = (
        FEWEST_FRAMES / frames_per_s(each) + deadline_ms(each) / 1000 for each in with_frames
    )
    return max(needs_s, default=0.0)


def time_to_overflow_s(scenario: Scenario) -> float:
    """Return how long a snapshot must last for every overloaded queue to have late frames."""
    deadlines_ms = filter(None, map(deadline_ms, set(traffic_of_ues(scenario))))
    return max(deadlines_ms, default=0) / 1000 / LEAST_OVERLOAD


def is_smooth(on_time_frames: Ints, late_frames: Ints) -> Bools:
    """Return whether enough of each UE's frames were on time."""
    return on_time_frames >= ON_TIME_SHARE * (on_time_frames + late_frames) - 1e-9


def who_has_frames(scenario: Scenario) -> Bools:
    return np.array([each.kind != "full" for each in traffic_of_ues(scenario)], bool)
