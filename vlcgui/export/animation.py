"""A slot's steps as a GIF, or as numbered PNG frames."""

import functools
import io
import textwrap
from pathlib import Path
from typing import Any

from PIL import Image

from vlcgui._checkpoint import doing
from vlcgui._files import write_atomically
from vlcgui.drawing.graph.cards import graph_drawing
from vlcgui.drawing.matrix import matrix_drawing
from vlcgui.drawing.scene import Scene, scene_of
from vlcgui.drawing.summary import narrative
from vlcgui.export.plotting.page import Page, render
from vlcgui.export.plotting.room import plot_room
from vlcgui.export.plotting.shapes import plot_panel
from vlcgui.export.provenance import provenance_json
from vlcgui.schemes.steps import Stage
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import SINR
from vlcgui.simulation.maps.maker import MapMaker
from vlcgui.simulation.playback import Frame

_PAGE = Page(width_mm=325.12, height_mm=182.88, dpi=100, font_pt=11)  # 1280 × 720
_FRAME_MS = 2500
_CAPTION_COLUMNS = 135


def write_animation(path: Path, frame: Frame) -> None:
    """For name.png, the frames are name-001.png and so on."""
    story, is_gif = frame.record.story, path.suffix.lower() == ".gif"
    floor = MapMaker(is_fine=True).make(frame.scenario, SINR, frame.record.sent)
    origin = provenance_json(frame.scenario, {"scheme": frame.scheme, "slot": frame.index})
    pictures = []
    for number, step in enumerate(story):
        plot = functools.partial(_plot_step, scene_of(frame.scenario, frame, step), floor)
        with doing(f"Drawing step {number + 1} of {len(story)}"):
            png = render(plot, _PAGE, "png", origin)
        if is_gif:
            pictures.append(
                Image.open(io.BytesIO(png))
                .convert("RGB")
                .quantize(method=Image.Quantize.FASTOCTREE)
            )
        else:
            write_atomically(frame_paths(path, frame)[number], png)
    if is_gif:
        stream = io.BytesIO()
        options = {"duration": _FRAME_MS, "loop": 0, "comment": origin.encode()}
        pictures[0].save(stream, "GIF", save_all=True, append_images=pictures[1:], **options)
        write_atomically(path, stream.getvalue())


def frame_paths(path: Path, frame: Frame) -> list[Path]:
    return [path.with_stem(f"{path.stem}-{n + 1:03}") for n in range(len(frame.record.story))]


def _plot_step(scene: Scene, floor: FloorMap, figure: Any) -> None:
    title, caption = narrative(scene)
    figure.text(0.02, 0.135, title.replace("\n", ": "), weight="bold", size="large", va="top")
    figure.text(0.02, 0.095, textwrap.fill(caption, _CAPTION_COLUMNS), va="top")
    # Fixed places, so that nothing jumps from frame to frame.
    figure.set_layout_engine("none")
    shown = floor if scene.stage >= Stage.PRECODING else None
    plot_room(scene, shown, "", figure, (0.05, 0.22, 0.42, 0.75))
    plot_panel(functools.partial(graph_drawing, scene), "", figure, (0.55, 0.55, 0.44, 0.43))
    for matrix in scene.matrices[:1]:
        figure.text(0.55, 0.515, matrix.title, size="small")
        draw = functools.partial(matrix_drawing, scene, matrix)
        plot_panel(draw, "", figure, (0.55, 0.17, 0.44, 0.33))
