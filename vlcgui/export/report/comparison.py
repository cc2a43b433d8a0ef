"""A comparison as a figure and as numbers."""

from pathlib import Path
from typing import Any

from vlcgui._results import origin_in
from vlcgui.drawing.comparison import both_cdfs, cdf_axis
from vlcgui.drawing.maps.assessed import difference_of, throughput_map_of
from vlcgui.drawing.scene import scene_of_lamps
from vlcgui.export.exhibit import Exhibit, file_names
from vlcgui.export.plotting.curves import draw_cdf
from vlcgui.export.plotting.page import Page
from vlcgui.export.plotting.room import draw_room, show_floor
from vlcgui.export.provenance import provenance
from vlcgui.export.tables import DataTable, write_json
from vlcgui.planning.assessment import Assessment
from vlcgui.planning.comparison import Comparison
from vlcgui.scenario.model import has_frames
from vlcgui.simulation.maps.layers import THROUGHPUT

COMPARISON_FILES = ("comparison.json", *file_names("comparison"))
COMPARISON_PAGE = Page(width_mm=200, height_mm=140)  # large enough for four plots


def comparison_exhibit(a: Assessment, b: Assessment, found: Comparison) -> Exhibit:
    """Return the maps of A, B and B − A and the two CDFs, with the differences."""
    floor_maps = {
        "A": throughput_map_of(a, THROUGHPUT, b),
        "B": throughput_map_of(b, THROUGHPUT, a),
        "B − A": difference_of(a, b),
    }

    def plot(figure: Any) -> None:
        *rooms, cdf = figure.subplots(2, 2, gridspec_kw={"wspace": 0.1}).ravel()
        for axes, (title, floor_map) in zip(rooms, floor_maps.items(), strict=True):
            show_floor(axes, scene_of_lamps(floor_map.scenario), floor_map)
            axes.set_title(title)
        draw_cdf(cdf, both_cdfs(a.judgement, b.judgement), "throughput")
        if has_frames(b.scenario):
            cdf.set(xlabel=cdf_axis(b.scenario).label)
        for axes, floor_map in zip(rooms, floor_maps.values(), strict=True):
            scene = scene_of_lamps(floor_map.scenario)
            draw_room(axes, scene, floor_map, with_schedule=False, with_key=axes is not rooms[-1])

    rows = [(name, *each, int(each.is_noise)) for name, each in found.differences.items()]
    table = DataTable(["figure", "a", "b", "difference", "ci95", "is_noise"], rows)
    method = {"scheme": b.scheme.name, "a": provenance(a.scenario)["scenario"]}
    method |= origin_in(found).columns()
    return Exhibit(
        title="Comparison with the pinned layout",
        file_stem="comparison",
        plot=plot,
        table=lambda: table,
        scenario=b.scenario,
        method=method,
    )


def write_comparison(a: Assessment, b: Assessment, found: Comparison, folder: Path) -> None:
    """Write COMPARISON_FILES."""
    exhibit = comparison_exhibit(a, b, found)
    write_json(folder / "comparison.json", found.to_dict() | provenance(b.scenario, exhibit.method))
    exhibit.write_all(folder, COMPARISON_PAGE)
