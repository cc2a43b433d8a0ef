"""A user's own gains, which take the place of the model's light."""

import hashlib
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui._wording import counted
from vlcgui.readers.gains import fault_of, read_gains
from vlcgui.readers.text_files import naming_source
from vlcgui.scenario.model import Scenario

_HIGHEST_GAIN = 1  # of light that is not amplified; more speaks of another unit


@dataclass(frozen=True)
class OwnGains:
    """Optical DC gains that have been checked. Two are equal if their origins are."""

    values: Floats = field(compare=False, repr=False)  # [UE, AP], or [slot, UE, AP]
    origin: str  # their file's name, and a digest of the numbers

    def in_slot(self, slot: int) -> Floats:
        return self.values if self.values.ndim == 2 else self.values[slot]

    def misfit(self, scenario: Scenario) -> str:
        """Return why they do not suit the scenario, or nothing if they do."""
        return _misfit(self.values.shape, scenario)

    def notes(self, scenario: Scenario) -> Iterator[str]:
        """Yield what a reader of results from these gains should know."""
        if scenario.random_ues:
            yield "Random UEs have no place of their own, so priorities are gain / average rate."
        if self.values.ndim == 3 and len(self.values) > scenario.run.slots:
            yield (
                f"Only the first {scenario.run.slots:,} of the gains' {len(self.values):,} slots "
                "are used. Raise run.slots for more."
            )
        if scenario.run.snapshots > 1:
            yield "All snapshots have the same gains, so intervals leave out the channel's luck."
        if (highest := self.values.max(initial=0)) > _HIGHEST_GAIN:
            yield f"The gains reach {highest:.3g}, but an optical gain is below 1, and often 1e-6."


def own_gains(given: Any, scenario: Scenario) -> OwnGains | None:
    """Return the gains in an array or a file, if one is given. Bad ones raise a ScenarioError."""
    if given is None:
        return None
    is_a_file = isinstance(given, str | os.PathLike)
    try:
        if is_a_file:
            path = Path(given)
            return _checked(read_gains(path, scenario.ue_ids, scenario.ap_ids), scenario, path.name)
        return _checked(given, scenario, "an array")
    except ScenarioError as error:
        raise naming_source(given if is_a_file else "gains", error) from None


def _checked(given: Any, scenario: Scenario, name: str) -> OwnGains:
    """Return gains for the scenario, or raise a ScenarioError that names a row and a column."""
    values = _as_numbers(given)
    if problem := _misfit(values.shape, scenario):
        raise ScenarioError(problem)
    is_bad = ~(np.isfinite(values) & (values.real >= 0) & (values.imag == 0))
    if is_bad.any():
        *slot, ue, ap = np.argwhere(is_bad)[0].tolist()
        place = f"row {ue + 1} ({scenario.ue_ids[ue]}), column {ap + 1} ({scenario.ap_ids[ap]})"
        others = int(is_bad.sum()) - 1
        raise ScenarioError(
            (f"slot {slot[0] + 1}, " if slot else "")
            + f"{place}, counted from 1: {fault_of(values[*slot, ue, ap].item())}"
            + (f". So it is with {counted(others, 'other')}" if others else "")
        )
    values = np.array(values.real, float, order="C") + 0.0  # without a negative zero
    digest = hashlib.sha256(repr(values.shape).encode() + values.tobytes()).hexdigest()[:12]
    return OwnGains(values, f"{name}, sha256 {digest}")


def _as_numbers(given: Any) -> Any:
    """Return an array of what was given, in which a missing value is NaN."""
    if hasattr(given, "toarray"):  # a sparse matrix
        given = given.toarray()
    if isinstance(given, np.ma.MaskedArray):
        given = np.ma.filled(given.astype(complex), np.nan)
    if isinstance(given, list | tuple) and all(hasattr(row, "__len__") for row in given):
        for number, row in enumerate(given, start=1):
            if len(row) != len(given[0]):
                raise ScenarioError(
                    f"row {number} has {counted(len(row), 'value')}, and row 1 has {len(given[0])}"
                )
    try:
        values = np.asarray(given)
        if values.dtype.kind in "fc":
            return values
        return (
            np.vectorize(_number, otypes=[float])(values) if values.size else values.astype(float)
        )
    except ValueError:
        raise ScenarioError("must be numbers, [UE, AP] or [slot, UE, AP]") from None


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return np.nan


def _misfit(shape: tuple[int, ...], scenario: Scenario) -> str:
    """Return why gains of that shape do not suit the scenario, or nothing if they do."""
    wanted = (len(scenario.ue_ids), len(scenario.aps))
    if len(shape) == 3 and shape[1:] == wanted and shape[0] < scenario.run.slots:
        return (
            f"has {counted(shape[0], 'slot')}, but a snapshot has {scenario.run.slots:,}; "
            f"set run.slots to {shape[0]}"
        )
    if len(shape) in (2, 3) and shape[-2:] == wanted:
        return ""
    found = f"has the shape {shape}"
    if len(shape) == 2:
        found = f"has {counted(shape[0], 'row')} and {counted(shape[1], 'column')}"
    hint = ""
    if shape[-2:] == wanted[::-1]:
        hint = "; transpose it"
    elif len(shape) == 3 and shape[:2] == wanted:
        hint = "; put the slots first, as [slot, UE, AP]"
    return (
        f"{found}, but needs a row for each of {counted(wanted[0], 'UE')} "
        f"and a column for each of {counted(wanted[1], 'AP')}{hint}"
    )
