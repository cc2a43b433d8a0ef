"""The frames of an animation that follows one UE: the room above, and its timeline below."""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import Any

from vlcgui._checkpoint import doing
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.scene import scene_of
from vlcgui.drawing.summary import outcome
from vlcgui.drawing.timeline.chart import timeline_drawing
from vlcgui.export.plotting.page import Plot
from vlcgui.export.plotting.room import plot_room
from vlcgui.export.plotting.shapes import plot_panel
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.metrics.history import Track
from vlcgui.simulation.playback import Frame, Playback
from vlcgui.studies.workload import Case

MOST_FRAMES = 80  # each takes about a third of a second to draw
_SHORTEST_FRAME_S = 0.1  # quicker frames could not be followed, so a short walk is slowed down


def walk_frame_s(scenario: Scenario, slots: range) -> float:
    """Return how long a frame lasts, so that the walk is shown in real time where it can be."""
    return max(_SHORTEST_FRAME_S, _drawn(slots).step * scenario.run.slot_ms / 1000)


def plots_of_a_walk(case: Case, ue: int, slots: range) -> Iterator[Plot]:
    """Yield the plot of each frame. `slots` are counted through all snapshots."""
    scenario = case.scenario
    scheme = case.schemes[0]
    beside = case.schemes[1] if len(case.schemes) > 1 else None
    playback = Playback(
        scenario, case.schemes, scheme, beside, keeps_history=True, gains=case.gains
    )
    followed = ue if _drawn(slots).step > 1 else None  # where slots are skipped, its own are shown
    tracks: list[Track] = []
    with doing("Drawing the frames") as reached:
        for index in _drawn(slots):
            reached((index - slots.start) / len(slots))
            snapshot = index // scenario.run.slots
            if not tracks or tracks[0].snapshot != snapshot:
                # All of it is run first, so that no scale changes from frame to frame.
                last = playback.frame(min(slots.stop, (snapshot + 1) * scenario.run.slots) - 1)
                assert last.history
                tracks = last.history.tracks(ue)
            yield functools.partial(
                _plot_frame, playback.frame(index, followed_ue=followed), tracks
            )


def _drawn(slots: range) -> range:
    return slots[:: math.ceil(len(slots) / MOST_FRAMES)]


def _plot_frame(frame: Frame, tracks: Sequence[Track], figure: Any) -> None:
    """Draw each scheme's room, with the UE's way so far and a halo around it, and the timeline."""
    figure.set_layout_engine("none")  # fixed places, so that nothing jumps from frame to frame
    frames = [frame, frame.beside] if frame.beside else [frame]
    share = 1 / len(frames)
    track = tracks[0]
    slot = frame.record.slot
    here_m = frame.record.channel.ue_position_m[track.ue]
    way_m = [*track.bins["position_m"][track.edges[:-1] <= slot], here_m]
    for number, each in enumerate(frames):
        place = (number * share + 0.07, 0.48, share - 0.09, 0.47)
        plot_room(scene_of(frame.scenario, each), None, "", figure, place)
        axes = figure.axes[-1]
        axes.set_title(outcome(each), size="medium")
        axes.plot(*zip(*way_m, strict=True), color=LIGHT.accent, lw=2, alpha=0.6, zorder=2)
        axes.plot(*here_m, "o", ms=26, color=LIGHT.accent, alpha=0.3, zorder=2)
    time_s = slot * frame.scenario.run.slot_ms / 1000
    figure.text(0.01, 0.985, f"{time_s:.3f} s", weight="bold", va="top")
    draw = functools.partial(timeline_drawing, tracks, slot)
    plot_panel(draw, "", figure, (0.01, 0.01, 0.98, 0.39))
