"""Whole runs. Any executor can work on their batches, and a journal lets a killed one resume."""

import functools
import hashlib
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint, doing, watched_by
from vlcgui._results import Origin, Result
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.scenario.file import scenario_text
from vlcgui.scenario.link import link_keys
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.metrics.in_use import length_notes
from vlcgui.simulation.metrics.result import SchemeResult
from vlcgui.simulation.metrics.tally import Totals
from vlcgui.simulation.warm_up import warm_up
from vlcgui.studies.batches import Batch, after_next_leg, batches_of
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.journal import Journal
from vlcgui.studies.workload import Case, Workload

Progress = Callable[[int, int], None]  # slots done, and slots in all

# A journal's batches must be the same on any machine, so they are cut for a fixed number.
_WORKERS_OF_A_JOURNAL = 4
# A journal keeps a batch at one of two stages.
_FINISHED = "finished"
_UNDER_WAY = "under way"


@dataclass(frozen=True, eq=False)
class RunResult(Result):
    """The figures of each scheme over all snapshots of a scenario."""

    scenario: Scenario
    schemes: dict[str, SchemeResult]
    seconds: float  # without imports and compilation
    _per_slot: Floats | None = field(default=None, repr=False)  # [slot, scheme, column, UE]
    _origin: Origin = field(default_factory=Origin, repr=False)
    _case: Case | None = field(default=None, repr=False)  # for the figures of its first snapshot

    @property
    def notes(self) -> tuple[str, ...]:
        """The sentences that say where the channel is rough, or the run too short to judge."""
        gains = self._case.gains if self._case else None
        of_the_channel = gains.notes(self.scenario) if gains else accuracy_notes(self.scenario.room)
        return (*of_the_channel, *length_notes(self.scenario))

    def to_dict(self) -> dict[str, Any]:
        """Return the result as `vlcgui run --json` prints it."""
        schemes = {name: result.to_dict() for name, result in self.schemes.items()}
        plain = {"schemes": schemes, "seconds": self.seconds, **link_keys(self.scenario.link)}
        if self.notes:
            plain["notes"] = list(self.notes)
        return plain | self._origin.to_dict()

    def __getstate__(self) -> dict[str, Any]:
        """Leave the plug-ins behind, so that it can be pickled and opened without their code."""
        if self._case is None:
            return vars(self)
        built_in = [scheme for scheme in self._case.schemes if not scheme.is_plug_in]
        return vars(self) | {"_case": self._case._replace(schemes=built_in)}


def case_of(result: RunResult) -> Case:
    """Return what was run, which the public result keeps private."""
    return result._case or Case(result.scenario, [])


def per_slot_of(result: RunResult) -> Floats | None:
    """Return the table of all slots, [slot, scheme, column, UE], if the case kept its slots."""
    return result._per_slot


def run_cases(
    cases: Iterable[Case],
    workload: Workload,
    executor: Executor,
    progress: Progress | None = None,
    journal: Journal | None = None,
) -> Iterator[RunResult]:
    """Yield a result for each case, in order. An exception from `progress` stops the work.

    `cases` is gone through more than once, and may make each case anew.
    """
    study = _Study(executor=executor, workload=workload, progress=progress, journal=journal)
    study.prepare(cases)
    unfinished = (batch for case in cases for batch in study.batches_left(case))
    finished = study.run_to_their_ends(unfinished)
    for case in cases:
        started_s = time.perf_counter()
        totals = [Totals(case.scenario) for _ in case.schemes]
        per_slot: list[Floats] = []
        for batch in study.batches_of(case):
            with watched_by(study.report):
                checkpoint()
                batch = study.kept(batch, _FINISHED) or next(finished)
            for total, tally in zip(totals, batch.tallies, strict=True):
                total.merge(tally)
            if batch.slot_rows:
                per_slot.extend(np.moveaxis(np.array(batch.slot_rows), 3, 0))
        results = {s.name: total.result() for s, total in zip(case.schemes, totals, strict=True)}
        seconds = time.perf_counter() - started_s
        table = np.concatenate(per_slot) if per_slot else None
        yield RunResult(
            scenario=case.scenario,
            schemes=results,
            seconds=seconds,
            _per_slot=table,
            _origin=case.origin,
            _case=case,
        )


def run_case(case: Case, executor: Executor, progress: Progress | None = None) -> RunResult:
    """Return the result of one case, and close the executor."""
    with executor:
        return next(run_cases([case], Workload.of([case]), executor, progress))


def get_ready(schemes: Sequence[Scheme], kernels: Sequence[str]) -> None:
    """Load the schemes and the sets of kernels in a worker, so that its first task is not slow."""
    for scheme in schemes:
        scheme.load()
    warm_up(kernels)


@dataclass
class _Study:
    """The running of some cases: it hands out batches, keeps the journal, and reports progress."""

    executor: Executor
    workload: Workload
    progress: Progress | None
    journal: Journal | None
    slots_done: int = 0

    def report(self, more_slots: int = 0) -> None:
        self.slots_done += more_slots
        if self.progress:
            self.progress(self.slots_done, self.workload.slots)

    def batches_of(self, case: Case) -> Iterator[Batch]:
        if self.journal is not None:
            return batches_of(case, _WORKERS_OF_A_JOURNAL)
        return batches_of(case, self.executor.worker_count)

    def prepare(self, cases: Iterable[Case]) -> None:
        """Count what was finished before, and start the workers if anything is left."""
        with watched_by(self.report):
            if self.journal:
                with doing("Looking up what was finished before"):
                    for batch in (batch for case in cases for batch in self.batches_of(case)):
                        if self._has(batch, _FINISHED):
                            self.report(len(batch.snapshots) * batch.case.scenario.run.slots)
                        checkpoint()
            if self.slots_done < self.workload.slots:
                workload = self.workload
                prepare = functools.partial(get_ready, workload.schemes, workload.kernel_sets)
                self.executor.start(prepare)

    def batches_left(self, case: Case) -> Iterator[Batch]:
        """Yield each unfinished batch as far as it had come."""
        for batch in self.batches_of(case):
            if not self._has(batch, _FINISHED):
                batch = self.kept(batch, _UNDER_WAY) or batch
                self.slots_done += batch.slots_done
                yield batch

    def kept(self, batch: Batch, stage: str) -> Batch | None:
        """Return the batch as the journal has it at that stage, or None if it has not."""
        if self.journal and self._has(batch, stage):
            return batch.resumed(self.journal.read(_key_of(batch, stage)))
        return None

    def run_to_their_ends(self, batches: Iterator[Batch]) -> Iterator[Batch]:
        """Run each batch leg by leg, and yield the finished batches in their given order.

        A batch that is under way is handed out before a new one, so that few are in memory at once.
        """
        is_in_process = type(self.executor) is Executor  # then progress can be told slot by slot
        work = functools.partial(_next_leg, count=self.report if is_in_process else None)
        new = enumerate(batches)
        under_way: deque[tuple[int, Batch]] = deque()
        handed_out: deque[tuple[int, Batch]] = deque()
        finished: dict[int, Batch] = {}
        next_out = 0

        def legs() -> Iterator[Batch]:
            while True:
                numbered = under_way.popleft() if under_way else next(new, None)
                if numbered is None:
                    return
                handed_out.append(numbered)
                yield numbered[1]

        while True:
            for outcome in self.executor.map(work, legs()):
                number, before = handed_out.popleft()
                batch = before._replace(**outcome)
                self._keep(batch)
                self.report(0 if is_in_process else batch.slots_done - before.slots_done)
                if batch.is_finished:
                    finished[number] = batch
                else:
                    under_way.append((number, batch))
                while next_out in finished:
                    yield finished.pop(next_out)
                    next_out += 1
            if not under_way:
                return

    def _has(self, batch: Batch, stage: str) -> bool:
        return bool(self.journal and _key_of(batch, stage) in self.journal)

    def _keep(self, batch: Batch) -> None:
        if self.journal is not None:
            stage = _FINISHED if batch.is_finished else _UNDER_WAY
            self.journal.write(_key_of(batch, stage), batch.to_plain())


def _next_leg(batch: Batch, count: Callable[[int], None] | None) -> dict[str, Any]:
    """Return what a leg changes. The case stays here: a notebook's function cannot travel back."""
    after = after_next_leg(batch, count=count)
    return {"states": after.states, "tallies": after.tallies, "slot_rows": after.slot_rows}


def _key_of(batch: Batch, stage: str) -> str:
    """Return a batch's key in the journal, which covers all that its result depends on."""
    schemes = [(scheme.name, scheme.identity) for scheme in batch.case.schemes]
    digest = _digest_of(batch.case.scenario) + batch.case.origin.gains
    return Journal.key_of(digest, schemes, str(batch.snapshots), stage)


@functools.lru_cache(maxsize=4)
def _digest_of(scenario: Scenario) -> str:
    return hashlib.sha256(scenario_text(scenario).encode()).hexdigest()
