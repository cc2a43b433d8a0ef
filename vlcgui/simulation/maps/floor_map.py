"""A computed map."""

from dataclasses import dataclass

import numpy as np

from vlcgui._arrays import Bools, Floats
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.layers import ILLUMINANCE, Layer


@dataclass(frozen=True, eq=False)
class FloorMap:
    scenario: Scenario
    layer: Layer
    values: Floats  # [y, x], at the cells' centres; NaN where there is no coverage
    is_floor: Bools  # [y, x]: inside the outline, and in no obstacle
    limits: tuple[float, float]  # for the colour bar; the same in every slot
    is_fine: bool
    sent: object = None  # the transmission that it is of, if its layer needs a slot

    def is_final_for(self, scenario: Scenario, layer: Layer | None, sent: object) -> bool:
        is_of_the_slot = not self.layer.needs_slot or self.sent is sent
        return self.is_fine and (self.scenario, self.layer) == (scenario, layer) and is_of_the_slot

    def summary(self, is_final: bool = True) -> str:
        """It gives a verdict only if it is final."""
        covered = self.values[~np.isnan(self.values)]
        if not covered.size:
            return "0% covered"
        if self.layer is ILLUMINANCE:
            return self._against_the_target(covered, is_final)
        low, mean, high = map(self.layer.show, (covered.min(), covered.mean(), covered.max()))
        share = covered.size / self.is_floor.sum()
        return f"{share:.0%} covered · min {low} · mean {mean} · max {high}"

    def value_near(self, point_m: tuple[float, float]) -> float:
        room, (rows, columns) = self.scenario.room, self.values.shape
        row = min(rows - 1, int(point_m[1] / room.depth_m * rows))
        return self.values[row, min(columns - 1, int(point_m[0] / room.width_m * columns))]

    def _against_the_target(self, lux: Floats, is_final: bool) -> str:
        target, mean = self.scenario.lighting, lux.mean()
        uniformity = lux.min() / mean if mean else 0
        if not is_final:
            return f"mean about {mean:.0f} lx · min about {lux.min():.0f} lx"
        signs = {True: "✓ ≥", False: "✗ <"}
        return (
            f"mean {mean:.0f} lx {signs[mean >= target.target_lx]} {target.target_lx:g} · "
            f"min {lux.min():.0f} lx · uniformity {uniformity:.2f} "
            f"{signs[uniformity >= target.target_uniformity]} {target.target_uniformity:g} · "
            "an estimate, not a certificate"
        )


def cell_centres_m(scenario: Scenario, shape: tuple[int, ...]) -> Floats:
    """The points [cell, 2] of a map, row by row."""
    rows, columns = shape
    x_m = (np.arange(columns) + 0.5) * scenario.room.width_m / columns
    y_m = (np.arange(rows) + 0.5) * scenario.room.depth_m / rows
    return np.column_stack([np.tile(x_m, rows), np.repeat(y_m, columns)])
