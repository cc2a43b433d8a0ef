"""Everything that `vlcgui run --out` writes."""

from collections.abc import Sequence
from pathlib import Path

from vlcgui._checkpoint import checkpoint
from vlcgui.drawing.scene import scene_of
from vlcgui.export import tables
from vlcgui.export.arrays import write_arrays
from vlcgui.export.exhibit import file_names
from vlcgui.export.graphml import write_graphml
from vlcgui.export.panel_exhibits import cdf_exhibits, exhibits_of
from vlcgui.export.plotting.page import Page
from vlcgui.export.provenance import provenance
from vlcgui.export.timeline import history_of, timeline_exhibit
from vlcgui.scenario.file import save_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.maps.layers import SINR
from vlcgui.simulation.playback import Frame, Playback
from vlcgui.studies.runs import RunResult, per_slot_of
from vlcgui.studies.workload import Case

RUN_FILES = (
    *(f"results.{suffix}" for suffix in ("scenario.json", "json", "npz", "mat")),
    *("summary.csv", "throughput.csv", "slots.csv", "graph.graphml"),
    *file_names("room", "graph", "throughput_cdf", "rate_cdf"),
)
TIMELINE_FILES = file_names("timeline")
# Of slots.csv; bounds the memory that a run keeps for it, and the file's size.
_MOST_SLOT_ROWS = 2_000_000
WITHOUT_SLOTS = f"There is no slots.csv for this run: it would pass {_MOST_SLOT_ROWS:,} rows."


def case_to_export(scenario: Scenario, schemes: Sequence[Scheme]) -> Case:
    """Return the case to run. It keeps each slot's values unless they would be too many."""
    rows = Case(scenario, schemes).slot_count * len(scenario.ue_ids) * len(schemes)
    return Case(scenario, schemes, keeps_slots=rows <= _MOST_SLOT_ROWS)


def first_frame(scenario: Scenario, scheme: Scheme) -> Frame:
    """Return the run's first slot under that scheme, with its steps."""
    return Playback(scenario, [scheme], scheme).frame(0, narrate=True)


def write_timeline(
    scenario: Scenario,
    schemes: Sequence[Scheme],
    ue: int,
    folder: Path,
    shows_settings: bool = False,
) -> None:
    """Write TIMELINE_FILES, of that UE in the first snapshot."""
    exhibit = timeline_exhibit(history_of(scenario, schemes).tracks(ue))
    exhibit.write_all(folder, Page(shows_settings=shows_settings))


def write_run(
    result: RunResult,
    first: Frame,
    folder: Path,
    shows_settings: bool = False,
) -> None:
    """Write RUN_FILES. The pictures of the room and the graph, and the channel, are of `first`."""
    scenario = result.scenario
    schemes = result.schemes
    # Not "scenario.json": that could be the user's own input, before --set changed it.
    save_scenario(scenario, folder / "results.scenario.json")
    tables.write_json(folder / "results.json", result.to_dict() | provenance(scenario))
    tables.write_csv(folder / "summary.csv", tables.summary_table(schemes, scenario.link), scenario)
    tables.write_csv(
        folder / "throughput.csv", tables.throughput_table(scenario, schemes), scenario
    )
    if (per_slot := per_slot_of(result)) is not None:
        tables.write_csv(folder / "slots.csv", tables.slot_table(result, per_slot), scenario)
    for suffix in ("npz", "mat"):
        write_arrays(folder / f"results.{suffix}", first, schemes)
    write_graphml(folder / "graph.graphml", first)
    of_slot = [
        each
        for each in exhibits_of(scene_of(scenario, first), first, SINR)
        if each.file_stem in ("room", "graph")
    ]
    for exhibit in (
        *of_slot,
        *cdf_exhibits(scenario, schemes, scenario.run.snapshots * scenario.run.slots),
    ):
        checkpoint()
        exhibit.write_all(folder, Page(shows_settings=shows_settings))
