"""Each panel as a figure, together with the numbers behind it."""

import functools
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from vlcgui._arrays import NONE
from vlcgui._results import Origin
from vlcgui._wording import counted
from vlcgui.drawing.cdf import CDF_AXIS_LABELS, cdf_curves
from vlcgui.drawing.graph.cards import graph_drawing
from vlcgui.drawing.maps.assessed import map_of
from vlcgui.drawing.maps.captions import summary_of
from vlcgui.drawing.matrix import matrix_drawing
from vlcgui.drawing.rate_bars import rates_drawing
from vlcgui.drawing.scene import Scene, scene_of
from vlcgui.drawing.summary import conditions, flagged_in_slot, in_words, outcome, position
from vlcgui.export.exhibit import Exhibit
from vlcgui.export.plotting.curves import plot_cdf
from vlcgui.export.plotting.room import plot_room, plot_rooms
from vlcgui.export.plotting.shapes import plot_panel
from vlcgui.export.provenance import method_in
from vlcgui.export.tables import DataTable, cdf_table
from vlcgui.planning.assessment import Assessor
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import BUILT_IN, Scheme
from vlcgui.schemes.steps import Matrix, Stage
from vlcgui.simulation.maps.floor_map import FloorMap, cell_centres_m
from vlcgui.simulation.maps.layers import ILLUMINANCE, OWN_RATE, Layer
from vlcgui.simulation.maps.maker import MapMaker
from vlcgui.simulation.maps.own_rates import own_rate_map
from vlcgui.simulation.metrics.result import SchemeResult
from vlcgui.simulation.playback import Frame
from vlcgui.studies.executors.in_process import Executor


def exhibits_of(
    scene: Scene,
    frame: Frame,
    layer: Layer | None,
    matrix: Matrix | None = None,
    with_schedule: bool = True,
    at_hand: FloorMap | None = None,
    watched: Scheme = BUILT_IN[0],
) -> Iterator[Exhibit]:
    """Yield an exhibit for each panel that shows this scene.

    `layer` is that of the room's map. `at_hand` is a map that the window has, which is used if it
    is final. `watched` is the scheme under which a map of trials is made.
    """
    if frame.gains:  # a map would be of the model's light
        layer = None
    exhibit = functools.partial(Exhibit, scenario=scene.scenario, method=method_in(frame))
    settings = conditions(scene.scenario, has_own_precoder=frame.record.sent.has_own_precoder)
    scheme = flagged_in_slot(frame)
    note = f"{in_words(scheme)}, {position(scene.scenario, frame.index)}; {settings}"

    warning = in_words(scheme) if scheme != frame.scheme.name else ""  # its search was cut short
    # The map is slow to make, so it waits until a figure or a table needs it.
    floor_map = functools.cache(lambda: _fine_map(scene.scenario, frame, layer, at_hand, watched))

    def room_note() -> str:
        shown = floor_map()
        return f"{summary_of(shown)}; {note}" if shown and layer is ILLUMINANCE else note

    yield exhibit(
        title="Room with map and clusters",
        file_stem="room",
        plot=lambda figure: plot_room(
            scene, floor_map(), room_note(), figure, None, with_schedule, warning
        ),
        table=lambda: _room_table(scene, floor_map()),
    )
    if frame.beside:
        yield _both_rooms(scene, frame.beside, layer, floor_map, settings)
    graph = functools.partial(
        plot_panel, functools.partial(graph_drawing, scene), note, warning=warning
    )
    yield exhibit(
        title="Bipartite graph",
        file_stem="graph",
        plot=graph,
        table=lambda: _link_table(scene, frame),
    )
    yield from cdf_exhibits(scene.scenario, frame.results, frame.index + 1, frame.origin)
    bars = functools.partial(
        plot_panel, functools.partial(rates_drawing, scene), note, warning=warning
    )
    yield exhibit(
        title="Rates in this slot",
        file_stem="rates",
        plot=bars,
        table=lambda: _rate_table(scene, frame),
    )
    if matrix:
        yield _matrix_exhibit(scene, matrix, note)


def _fine_map(
    scenario: Scenario, frame: Frame, layer: Layer | None, at_hand: FloorMap | None, watched: Scheme
) -> FloorMap | None:
    """Return the fine map of this very slot, whatever the window has got to."""
    if at_hand and at_hand.is_final_for(scenario, layer, frame.record.sent):
        return at_hand
    if layer is None:
        return None
    if layer.is_of_trials:
        return map_of(Assessor().final(scenario, watched, Executor()), layer)
    return _map_of_a_slot(scenario, frame, layer)


def _map_of_a_slot(scenario: Scenario, frame: Frame, layer: Layer) -> FloorMap:
    if layer is OWN_RATE:
        return own_rate_map(scenario, frame.record)
    return MapMaker(is_fine=True).make(scenario, layer, frame.record.sent)


def _both_rooms(
    scene: Scene,
    beside: Frame,
    layer: Layer | None,
    floor_map: Callable[[], FloorMap | None],
    note: str,
) -> Exhibit:
    """Return the exhibit of one slot under two schemes, side by side."""
    assert scene.frame
    frames = (scene.frame, beside)
    scenes = (scene, scene_of(scene.scenario, beside))

    @functools.cache
    def floor_maps() -> tuple[FloorMap | None, FloorMap | None]:
        """Return the two rooms' maps. One of trials is of one scheme, and is left out."""
        if layer and layer.needs_slot:
            return floor_map(), _map_of_a_slot(scene.scenario, beside, layer)
        return (None, None) if layer and layer.is_of_trials else (floor_map(), floor_map())

    tables = [_rate_table(scene, each) for each in frames]
    rows = [
        (each.scheme.name, *row)
        for each, table in zip(frames, tables, strict=True)
        for row in table.rows
    ]
    return Exhibit(
        title="Both schemes side by side",
        file_stem="rooms",
        plot=lambda figure: plot_rooms(
            scenes, floor_maps(), list(map(outcome, frames)), note, figure
        ),
        table=lambda: DataTable(["scheme", *tables[0].header], rows),
        scenario=scene.scenario,
        method={
            "schemes": [each.scheme.name for each in frames],
            "slot": beside.index,
            **beside.origin.columns(),
        },
    )


def cdf_exhibits(
    scenario: Scenario, results: Mapping[str, SchemeResult], slots: int, origin: Origin
) -> Iterator[Exhibit]:
    """Yield the CDFs of the throughputs and of the rates, from the run's first `slots`."""
    for kind in CDF_AXIS_LABELS:
        curves = cdf_curves(results, kind)
        note = f"{counted(slots, 'slot')}; {conditions(scenario)}"
        whole = scenario.run.snapshots * scenario.run.slots
        warning = ""
        if slots < whole:
            warning = f"Only the first {slots:,} of {whole:,} slots have been run."
        plot = functools.partial(
            plot_cdf, curves, kind, f"{warning} {note}".strip(), warning=warning
        )
        table = functools.partial(cdf_table, curves, kind)
        yield Exhibit(
            title=f"CDF of {kind}s",
            file_stem=f"{kind}_cdf",
            plot=plot,
            table=table,
            scenario=scenario,
            method={"slots": slots, **origin.columns()},
        )


def _matrix_exhibit(scene: Scene, matrix: Matrix, note: str) -> Exhibit:
    """Return the exhibit of a step's matrix, whose table has a row for each entry."""

    def names(devices: tuple[tuple[str, int], ...]) -> list[str]:
        return [(scene.ap_keys if kind == "aps" else scene.ue_keys)[n][1] for kind, n in devices]

    rows = [
        (row, column, value)
        for row, values in zip(names(matrix.row_devices), matrix.values.tolist(), strict=True)
        for column, value in zip(names(matrix.column_devices), values, strict=True)
        if not np.isnan(value)
    ]
    draw = functools.partial(matrix_drawing, scene, matrix)
    plot = functools.partial(plot_panel, draw, f"{matrix.title}; {note}")
    return Exhibit(
        title="Matrix",
        file_stem="matrix",
        plot=plot,
        table=lambda: DataTable(["row", "column", "value"], rows),
        scenario=scene.scenario,
    )


def _room_table(scene: Scene, floor_map: FloorMap | None) -> DataTable:
    """Return a row for each cell of the map, or without a map, for each device."""
    if floor_map is None:
        rows = [(kind[:2], name, *at) for (kind, name), at in scene.points_m.items()]
        return DataTable(["type", "id", "x_m", "y_m"], rows)
    points_m = cell_centres_m(floor_map.scenario, floor_map.values.shape).round(6).tolist()
    values = [None if np.isnan(value) else value for value in floor_map.values.ravel().tolist()]
    cells = ((*at, value) for at, value in zip(points_m, values, strict=True))
    return DataTable(["x_m", "y_m", floor_map.layer.column], cells)


def _link_table(scene: Scene, frame: Frame) -> DataTable:
    """Return a row for each link, also where the picture has only the strongest."""
    record = frame.record
    channel = frame.record.channel
    is_chosen = record.sent.together & (scene.stage >= Stage.CLUSTERS)
    if scene.omission and scene.step and scene.step.clusters:
        of_ap, of_ue = scene.step.clusters
        is_chosen = (of_ue[:, None] == of_ap) & (of_ap != NONE)

    def rows() -> Iterator[tuple[Any, ...]]:
        for ue, (_, name) in enumerate(scene.ue_keys):
            for ap in np.flatnonzero(channel.links[ue]).tolist():
                values = (
                    channel.distance_m[ue, ap],
                    channel.los_gain[ue, ap],
                    record.priority[ue, ap],
                )
                chosen = int(is_chosen[ue, ap] or (ap, ue) in scene.pairs)
                yield scene.ap_keys[ap][1], name, *values, chosen

    return DataTable(["ap", "ue", "distance_m", "los_gain", "priority", "chosen"], rows())


def _rate_table(scene: Scene, frame: Frame) -> DataTable:
    """Return a row for each UE, with its PF average from after the slot."""
    record = frame.record
    radio_mbps = record.delivery.radio_mbps
    of_radios = {} if radio_mbps is None else {"by_radio_mbps": radio_mbps}
    rows = zip(
        scene.scenario.ue_ids,
        [None if n == NONE else n for n in record.sent.cluster_of_ue.tolist()],
        record.received.sinr,
        record.received.rate_mbps,
        record.next_average_mbps,
        *of_radios.values(),
        strict=True,
    )
    return DataTable(["ue", "cluster", "sinr", "rate_mbps", "average_mbps", *of_radios], rows)
