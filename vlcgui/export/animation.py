"""Slots as a GIF, or as numbered PNG frames: step by step, their outcomes, or a UE's walk."""

import functools
import io
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image
from pydantic import StrictBool

from vlcgui._checkpoint import doing
from vlcgui._errors import ScenarioError
from vlcgui._files import write_atomically
from vlcgui.drawing.graph.cards import graph_drawing
from vlcgui.drawing.matrix import matrix_drawing
from vlcgui.drawing.rate_bars import rates_drawing
from vlcgui.drawing.room.service import key_to
from vlcgui.drawing.scene import Scene, scene_of
from vlcgui.drawing.summary import narrative, position
from vlcgui.drawing.timeline.words import ue_to_follow
from vlcgui.export.plotting.page import MM_PER_INCH, Page, Plot, render
from vlcgui.export.plotting.room import plot_room
from vlcgui.export.plotting.shapes import plot_panel
from vlcgui.export.provenance import provenance_json
from vlcgui.export.walk_film import plots_of_a_walk, walk_frame_s
from vlcgui.scenario.editing.edits import walking
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Count, Number, Part, described
from vlcgui.schemes.steps import Stage
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import SINR
from vlcgui.simulation.maps.maker import MapMaker
from vlcgui.simulation.playback import Playback
from vlcgui.studies.workload import Case

_SIZE_IN = 12.8, 7.2  # 16:9, and 1280 × 720 pixels at 100 dpi
_STEP_S = 2.5  # a step stays long enough for a look at its caption
_SLOT_S = 0.2  # as long as a slot of walk mode, so that UEs move in real time
_MOST_GIF_PIXELS = 1_000_000_000  # its frames are all held at once
_MOST_SLOTS = 10_000  # that are each drawn, which takes hours
_CAPTION_COLUMNS = 135  # letters that fit across a frame


class Film(Part):
    """Which slots an animation shows, and at what size and pace."""

    first_slot: Count = described(
        1, "First slot", "", "Counted from 1, through all snapshots.", ge=1
    )
    slots: Count = described(1, "Slots", "", "How many.", ge=1, le=10**9)
    ue: str = described("", "Timeline of", "", "A UE to follow, below the room. It has no steps.")
    has_steps: StrictBool = described(True, "Every step", "", "Or only each slot's outcome.")
    walks: StrictBool = described(
        False, "Slots of 200 ms", "", "Walk mode, so that UEs are seen to move."
    )
    width_px: Count = described(1280, "Width", "px", "The shape is 16:9.", ge=320, le=3840)
    frame_s: Number | None = described(
        None, "A frame lasts", "s", "If not 2.5 s a step, or 0.2 s a slot.", ge=0.02, le=60
    )


def write_animation(path: Path, case: Case, film: Film) -> None:
    """Write a GIF, or PNG frames: for name.png, they are name-001.png and so on.

    It is of the case's first scheme. A film with a timeline shows the second too.
    """
    check_film(case.scenario, film)
    scenario = walking(case.scenario) if film.walks else case.scenario
    case = case._replace(scenario=scenario, schemes=case.schemes[: 2 if film.ue else 1])
    width_mm, height_mm = (MM_PER_INCH * each for each in _SIZE_IN)
    # A Page takes only a whole dpi, but a copy is not checked. The 1e-9 keeps the last pixel.
    page = Page(width_mm=width_mm, height_mm=height_mm, font_pt=11).model_copy(
        update={"dpi": film.width_px / _SIZE_IN[0] + 1e-9}
    )
    method = {"scheme": case.schemes[0].name, "slot": film.first_slot - 1, "slots": film.slots}
    origin = provenance_json(scenario, method | case.origin.columns())
    pictures: list[Image.Image] = []
    plots = _plots_of_slots(case, film)
    usual_s = _STEP_S if film.has_steps else _SLOT_S
    if film.ue:
        slots = range(film.first_slot - 1, film.first_slot - 1 + film.slots)
        plots = plots_of_a_walk(case, ue_to_follow(scenario, film.ue), slots)
        usual_s = walk_frame_s(scenario, slots)
    for number, plot in enumerate(plots, start=1):
        png = render(plot, page, "png", origin)
        if path.suffix.lower() != ".gif":
            write_atomically(path.with_stem(f"{path.stem}-{number:03}"), png)
            continue
        pictures.append(
            Image.open(io.BytesIO(png)).convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
        )
        if number * pictures[0].width * pictures[0].height > _MOST_GIF_PIXELS:
            raise ScenarioError(
                f"animation: a GIF of this size holds {number - 1:,} "
                "frames at most; PNG frames have no limit"
            )
    if pictures:
        frame_s = film.frame_s or usual_s
        stream = io.BytesIO()
        options = {"duration": round(1000 * frame_s), "loop": 0, "comment": origin.encode()}
        pictures[0].save(stream, "GIF", save_all=True, append_images=pictures[1:], **options)
        write_atomically(path, stream.getvalue())


def check_film(scenario: Scenario, film: Film) -> None:
    """Raise ScenarioError if the film goes past the run's last slot, or cannot be made."""
    if film.ue:
        ue_to_follow(scenario, film.ue)
    elif film.slots > _MOST_SLOTS:
        raise ScenarioError(f"animation: without a timeline, it has at most {_MOST_SLOTS:,} slots")
    count = scenario.run.snapshots * scenario.run.slots
    last = film.first_slot + film.slots - 1
    if last > count:
        raise ScenarioError(
            f"animation: the run has {count:,} slots, so it cannot go up to slot {last:,}"
        )


def frames_there(path: Path) -> list[Path]:
    """Return the existing frames that an animation of that name may replace."""
    pattern = re.compile(rf"{re.escape(path.stem)}-\d{{3,}}")
    return sorted(each for each in path.parent.glob("*.png") if pattern.fullmatch(each.stem))


def _plots_of_slots(case: Case, film: Film) -> Iterator[Plot]:
    """Yield the plot of each frame, with the SINR map of its slot."""
    scenario = case.scenario
    playback = Playback(scenario, case.schemes, case.schemes[0], gains=case.gains)
    maker = MapMaker(is_fine=True)
    with doing("Drawing the frames") as reached:
        for done in range(film.slots):
            frame = playback.frame(film.first_slot - 1 + done, narrate=film.has_steps)
            floor_map = None if case.gains else maker.make(scenario, SINR, frame.record.sent)
            steps = frame.record.story or (None,)
            for number, step in enumerate(steps):
                reached((done + number / len(steps)) / film.slots)
                yield functools.partial(_plot_step, scene_of(scenario, frame, step), floor_map)


def _plot_step(scene: Scene, floor_map: FloorMap | None, figure: Any) -> None:
    """Draw one frame: the room, the link graph, the rates or a matrix, and the caption."""
    title, caption = narrative(scene)
    figure.text(0.02, 0.135, title.replace("\n", ": "), weight="bold", size="large", va="top")
    figure.text(0.02, 0.095, textwrap.fill(caption, _CAPTION_COLUMNS), va="top")
    where = position(scene.scenario, scene.frame.index if scene.frame else 0)
    figure.text(0.99, 0.13, where, size="small", ha="right", va="top")
    # Fixed places, so that nothing jumps from frame to frame.
    figure.set_layout_engine("none")
    shown = floor_map if scene.stage >= Stage.PRECODING else None
    plot_room(scene, shown, "", figure, (0.05, 0.22, 0.42, 0.73))
    plot_panel(functools.partial(graph_drawing, scene), "", figure, (0.55, 0.55, 0.44, 0.43))
    if scene.rates_mbps is not None:
        figure.text(0.02, 0.97, key_to(SINR if floor_map else None), size="x-small")
        plot_panel(functools.partial(rates_drawing, scene), "", figure, (0.55, 0.17, 0.44, 0.36))
    elif scene.matrices:
        figure.text(0.55, 0.515, scene.matrices[0].title, size="small")
        draw = functools.partial(matrix_drawing, scene, scene.matrices[0])
        plot_panel(draw, "", figure, (0.55, 0.17, 0.44, 0.33))
