"""Whole runs. A run is cut into pieces of a few snapshots, which any executor can work on."""

import functools
import hashlib
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint, doing, watched_by
from vlcgui.network.site import Site
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.scenario.file import scenario_text
from vlcgui.scenario.link import link_keys
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.metrics import SchemeResult, Tally
from vlcgui.simulation.slots import SlotRecord, run_snapshot
from vlcgui.simulation.warm_up import warm_up
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.journal import Journal
from vlcgui.studies.workload import Case, Workload

Progress = Callable[[int, int], None]  # slots done, and slots in all

SLOT_COLUMNS = ("x_m", "y_m", "cluster", "sinr", "rate_mbps", "average_mbps")
_SLOTS_IN_PIECE = 250


@dataclass(frozen=True, eq=False)
class RunResult:
    scenario: Scenario
    schemes: dict[str, SchemeResult]
    seconds: float  # without imports and compilation
    _per_slot: Floats | None = field(default=None, repr=False)  # [slot, scheme, column, UE]

    @property
    def notes(self) -> tuple[str, ...]:
        """Where the channel may be less accurate than the manual says."""
        return accuracy_notes(self.scenario.room)

    def to_dict(self) -> dict[str, Any]:
        """As `vlcgui run --json` prints it."""
        schemes = {name: result.to_dict() for name, result in self.schemes.items()}
        return {
            "schemes": schemes,
            "seconds": self.seconds,
            **link_keys(self.scenario.link),
            **({"notes": list(self.notes)} if self.notes else {}),
        }


class _Piece(NamedTuple):
    case: Case
    snapshots: range

    @property
    def key(self) -> str:
        schemes = [(scheme.name, scheme.identity) for scheme in self.case.schemes]
        return Journal.key_of(_digest_of(self.case.scenario), schemes, str(self.snapshots))


def per_slot_of(result: RunResult) -> Floats | None:
    return result._per_slot


def run_cases(
    cases: Iterable[Case],
    workload: Workload,
    executor: Executor,
    progress: Progress | None = None,
    journal: Journal | None = None,
) -> Iterator[RunResult]:
    """A result for each case, in order. An exception from `progress` stops the work.

    `cases` is gone through more than once, and may make each case anew.
    """
    done, total = 0, workload.slots

    def report(more: int = 0) -> None:
        nonlocal done
        done += more
        if progress:
            progress(done, total)

    def is_kept(piece: _Piece) -> bool:
        return bool(journal and piece.key in journal)

    if journal:
        with watched_by(report), doing("Looking up what was finished before"):
            for piece in (piece for case in cases for piece in _pieces(case)):
                report(is_kept(piece) * len(piece.snapshots) * piece.case.scenario.run.slots)
                checkpoint()
    if done < total:
        with watched_by(report):
            executor.start(functools.partial(get_ready, workload.schemes, workload.kernel_sets))
    is_here = type(executor) is Executor  # then progress can be told slot by slot
    work = functools.partial(_work, count=report) if is_here else _work
    wanted = (piece for case in cases for piece in _pieces(case) if not is_kept(piece))
    outcomes = executor.map(work, wanted)
    for case in cases:
        started_s = time.perf_counter()
        totals, per_slot = _new_tallies(case), []
        for piece in _pieces(case):
            if journal is not None and is_kept(piece):
                checkpoint()
                plain = journal.read(piece.key)
            else:
                with watched_by(report):
                    plain, rows = next(outcomes)
                per_slot += rows
                if journal is not None:
                    journal.write(piece.key, plain)
                report(0 if is_here else len(piece.snapshots) * case.scenario.run.slots)
            for tally, part in zip(totals, plain, strict=True):
                tally.merge_plain(part)
        results = {s.name: tally.result() for s, tally in zip(case.schemes, totals, strict=True)}
        seconds = time.perf_counter() - started_s
        yield RunResult(case.scenario, results, seconds, np.array(per_slot) if per_slot else None)


def run_case(case: Case, executor: Executor, progress: Progress | None = None) -> RunResult:
    with executor:
        return next(run_cases([case], Workload.of([case]), executor, progress))


def get_ready(schemes: Sequence[Scheme], kernels: Sequence[str]) -> None:
    for scheme in schemes:
        scheme.load()
    warm_up(kernels)


def _pieces(case: Case) -> Iterator[_Piece]:
    run = case.scenario.run
    is_slow = any(scheme.cost > 20 for scheme in case.schemes)
    size = 1 if is_slow else max(1, min(_SLOTS_IN_PIECE // run.slots, run.snapshots // 8))
    for first in range(0, run.snapshots, size):
        yield _Piece(case, range(first, min(first + size, run.snapshots)))


def _new_tallies(case: Case) -> list[Tally]:
    scenario = case.scenario
    ue_count = len(scenario.ues) + scenario.random_ues
    return [Tally(ue_count, scenario.link.bandwidth_mhz) for _ in case.schemes]


def _work(
    piece: _Piece,
    count: Callable[[int], None] | None = None,
) -> tuple[list[dict[str, Any]], list[Floats]]:
    case = piece.case
    site, tallies, rows = _site_of(case.scenario), _new_tallies(case), []
    deciders = [scheme.load() for scheme in case.schemes]
    for snapshot in piece.snapshots:
        for records in run_snapshot(site, deciders, snapshot):
            for tally, record in zip(tallies, records, strict=True):
                tally.add(record)
            if case.keeps_slots:
                rows.append(np.array([_columns(record) for record in records]))
            if count:
                count(1)
        for tally in tallies:
            tally.end_snapshot()
    return [tally.to_plain() for tally in tallies], rows


def _columns(record: SlotRecord) -> list[Any]:
    received = record.received
    return [
        *record.channel.ue_position_m.T,
        record.sent.cluster_of_ue,
        received.sinr,
        received.rate_mbps,
        record.average_mbps,
    ]


_site_of = functools.lru_cache(maxsize=2)(Site)


@functools.lru_cache(maxsize=4)
def _digest_of(scenario: Scenario) -> str:
    return hashlib.sha256(scenario_text(scenario).encode()).hexdigest()
