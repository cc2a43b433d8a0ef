"""The kinds of map. Light enough for the window to import at its start."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Layer:
    title: str
    quantity: str
    unit: str
    column: str  # its name in a table
    needs_slot: bool = False
    is_of_trials: bool = False  # it comes with the verdict, from `planning`

    @property
    def axis_label(self) -> str:
        quantity = f"{self.quantity} of a probe" if self.needs_slot else self.quantity
        return f"{quantity} ({self.unit})" if self.unit else quantity

    def show(self, value: float) -> str:
        return (
            f"{value:.{0 if self.unit in ('lx', '%') else 1}f} {self.unit}"
            if self.unit
            else f"{value:.3g}"
        )


SINR = Layer("SINR in this slot", "SINR", "dB", "sinr_db", needs_slot=True)
RATE = Layer("Rate in this slot", "Rate", "Mbit/s", "rate_mbps", needs_slot=True)
POWER = Layer("Received power", "Received optical power", "dBm", "power_dbm")
APS_IN_VIEW = Layer("APs in view", "APs in view", "", "aps_in_view")
SINR_UFR = Layer("SINR under UFR, no schedule", "SINR", "dB", "ufr_sinr_db")
SINR_FR2 = Layer("SINR under FR-2, no schedule", "SINR", "dB", "fr2_sinr_db")
ILLUMINANCE = Layer("Illuminance", "Illuminance", "lx", "illuminance_lx")
DELAY_SPREAD = Layer(
    "Delay spread of the strongest link", "RMS delay spread", "ns", "delay_spread_ns"
)
SATISFIED = Layer("Who is served", "People served", "%", "served_percent", is_of_trials=True)
THROUGHPUT = Layer(
    "Throughput of one more UE", "Throughput", "Mbit/s", "throughput_mbps", is_of_trials=True
)
SERVED_SINR = Layer(
    "SINR while served", "SINR while served", "dB", "served_sinr_db", is_of_trials=True
)
DIFFERENCE = Layer("B − A", "Throughput, B − A", "Mbit/s", "difference_mbps", is_of_trials=True)
PROBE_LAYERS = (ILLUMINANCE, SINR, RATE, POWER, APS_IN_VIEW, SINR_UFR, SINR_FR2, DELAY_SPREAD)
LAYERS = (SATISFIED, THROUGHPUT, SERVED_SINR, *PROBE_LAYERS)
