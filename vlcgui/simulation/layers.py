"""The kinds of map, and a computed map. Light enough for the window to import at its start."""

from dataclasses import dataclass

import numpy as np

from vlcgui._arrays import Bools, Floats
from vlcgui.scenario.model import Scenario


@dataclass(frozen=True)
class Layer:
    title: str
    quantity: str
    unit: str
    column: str  # its name in a table
    needs_slot: bool = False

    @property
    def axis_label(self) -> str:
        return f"{self.quantity} ({self.unit})" if self.unit else self.quantity

    def show(self, value: float) -> str:
        return f"{value:.1f} {self.unit}" if self.unit else f"{value:.3g}"


SINR = Layer("SINR in this slot", "SINR", "dB", "sinr_db", needs_slot=True)
RATE = Layer("Rate in this slot", "Rate", "Mbit/s", "rate_mbps", needs_slot=True)
POWER = Layer("Received power", "Received optical power", "dBm", "power_dbm")
APS_IN_VIEW = Layer("APs in view", "APs in view", "", "aps_in_view")
SINR_UFR = Layer("SINR under UFR, no schedule", "SINR", "dB", "ufr_sinr_db")
SINR_FR2 = Layer("SINR under FR-2, no schedule", "SINR", "dB", "fr2_sinr_db")
ILLUMINANCE = Layer("Illuminance", "Illuminance", "lx", "illuminance_lx")
LAYERS = (SINR, RATE, POWER, APS_IN_VIEW, SINR_UFR, SINR_FR2, ILLUMINANCE)


@dataclass(frozen=True, eq=False)
class FloorMap:
    scenario: Scenario
    layer: Layer
    values: Floats  # [y, x], at the cells' centres; NaN where there is no coverage
    is_floor: Bools  # [y, x]: inside the outline, and in no obstacle
    limits: tuple[float, float]  # for the colour bar; the same in every slot
    is_fine: bool

    def summary(self) -> str:
        covered = self.values[~np.isnan(self.values)]
        if not covered.size:
            return "0% covered"
        if self.layer is ILLUMINANCE:
            return self._against_the_target(covered)
        low, mean, high = map(self.layer.show, (covered.min(), covered.mean(), covered.max()))
        share = covered.size / self.is_floor.sum()
        return f"{share:.0%} covered · min {low} · mean {mean} · max {high}"

    def value_near(self, point_m: tuple[float, float]) -> float:
        room, (rows, columns) = self.scenario.room, self.values.shape
        row = min(rows - 1, int(point_m[1] / room.depth_m * rows))
        return self.values[row, min(columns - 1, int(point_m[0] / room.width_m * columns))]

    def _against_the_target(self, lux: Floats) -> str:
        target, mean = self.scenario.lighting, lux.mean()
        uniformity = lux.min() / mean if mean else 0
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
