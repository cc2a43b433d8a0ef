"""What each UE of a scenario asks for, in frames."""

from vlcgui.scenario.parts import Traffic

BITS_IN_A_MB = 8e6
_USUAL_DEADLINES_MS = {"stream": 50.0, "files": 2000.0}  # a call's frame, and a web page


def frames_per_s(traffic: Traffic) -> float:
    """Return how many frames arrive in a second on average. A file counts as a frame."""
    if traffic.kind == "files":
        return 1e6 * (traffic.rate_mbps or 0) / (BITS_IN_A_MB * traffic.file_mb)
    return traffic.frames_per_s if traffic.kind == "stream" else 0.0


def deadline_ms(traffic: Traffic) -> float:
    """Return how long a frame may take, which is 0 for traffic that has none."""
    usual_ms = _USUAL_DEADLINES_MS.get(traffic.kind, 0.0)
    return usual_ms and (traffic.deadline_ms or usual_ms)
