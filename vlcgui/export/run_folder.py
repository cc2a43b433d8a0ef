"""Everything that `vlcgui run --out` writes."""

from pathlib import Path

from vlcgui._checkpoint import checkpoint
from vlcgui._results import origin_in
from vlcgui.drawing.scene import scene_of
from vlcgui.export import tables
from vlcgui.export.arrays import write_arrays
from vlcgui.export.exhibit import Exhibit, file_names
from vlcgui.export.graphml import write_graphml
from vlcgui.export.panel_exhibits import cdf_exhibits, exhibits_of
from vlcgui.export.plotting.page import Page
from vlcgui.export.provenance import provenance
from vlcgui.export.timeline import history_of, timeline_exhibit
from vlcgui.network.own_gains import OwnGains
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


def case_to_export(case: Case) -> Case:
    """Return the case to run. It keeps each slot's values unless they would be too many."""
    rows = case.slot_count * len(case.scenario.ue_ids) * len(case.schemes)
    return case._replace(keeps_slots=rows <= _MOST_SLOT_ROWS)


def first_frame(scenario: Scenario, scheme: Scheme, gains: OwnGains | None = None) -> Frame:
    """Return the run's first slot under that scheme, with its steps."""
    return Playback(scenario, [scheme], scheme, gains=gains).frame(0, narrate=True)


def first_exhibits(first: Frame) -> list[Exhibit]:
    """Return the room and the graph in a run's first slot."""
    exhibits = exhibits_of(scene_of(first.scenario, first), first, SINR)
    return [each for each in exhibits if each.file_stem in ("room", "graph")]


def cdfs_of(result: RunResult) -> list[Exhibit]:
    run = result.scenario.run
    slots = run.snapshots * run.slots
    return list(cdf_exhibits(result.scenario, result.schemes, slots, origin_in(result)))


def timeline_of(case: Case, ue: int) -> Exhibit:
    """Return that UE's timeline in the first snapshot, under the first two schemes."""
    return timeline_exhibit(history_of(case.scenario, case.schemes[:2], case.gains).tracks(ue))


def write_run(
    result: RunResult,
    first: Frame,
    folder: Path,
    shows_settings: bool = False,
) -> None:
    """Write RUN_FILES. The pictures of the room and the graph, and the channel, are of `first`."""
    scenario = result.scenario
    schemes = result.schemes
    named = origin_in(result).columns()
    # Not "scenario.json": that could be the user's own input, before --set changed it.
    save_scenario(scenario, folder / "results.scenario.json")
    tables.write_json(folder / "results.json", result.to_dict() | provenance(scenario))
    tables.write_csv(
        folder / "summary.csv", tables.summary_table(schemes, scenario.link), scenario, named
    )
    tables.write_csv(
        folder / "throughput.csv", tables.throughput_table(scenario, schemes), scenario, named
    )
    if (per_slot := per_slot_of(result)) is not None:
        tables.write_csv(folder / "slots.csv", tables.slot_table(result, per_slot), scenario)
    for suffix in ("npz", "mat"):
        write_arrays(folder / f"results.{suffix}", first, schemes)
    write_graphml(folder / "graph.graphml", first)
    for exhibit in (*first_exhibits(first), *cdfs_of(result)):
        checkpoint()
        exhibit.write_all(folder, Page(shows_settings=shows_settings))
