"""The kinds of map. The window imports this at its start, so it must not import the engine."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Layer:
    """A quantity that a map can show, with the words for it."""

    title: str
    quantity: str
    unit: str
    column: str  # its name in a table
    needs_slot: bool = False  # it depends on what is sent in a slot
    is_of_trials: bool = False  # it comes with the verdict, from `planning`

    @property
    def axis_label(self) -> str:
        quantity = f"{self.quantity} of a probe" if self in (SINR, RATE) else self.quantity
        return f"{quantity} ({self.unit})" if self.unit else quantity

    def show(self, value: float) -> str:
        """Return the value as text, with its unit."""
        if not self.unit:
            return f"{value:.3g}"
        decimals = 0 if self.unit in ("lx", "%") else 1
        return f"{value:.{decimals}f} {self.unit}"


SINR = Layer(
    title="SINR in this slot", quantity="SINR", unit="dB", column="sinr_db", needs_slot=True
)
RATE = Layer(
    title="Rate in this slot", quantity="Rate", unit="Mbit/s", column="rate_mbps", needs_slot=True
)
OWN_RATE = Layer(
    title="Each UE's rate in this slot",
    quantity="Rate of the nearest UE",
    unit="Mbit/s",
    column="nearest_ue_mbps",
    needs_slot=True,
)
POWER = Layer(
    title="Received power", quantity="Received optical power", unit="dBm", column="power_dbm"
)
APS_IN_VIEW = Layer(title="APs in view", quantity="APs in view", unit="", column="aps_in_view")
SINR_UFR = Layer(
    title="SINR under UFR, no schedule", quantity="SINR", unit="dB", column="ufr_sinr_db"
)
SINR_FR2 = Layer(
    title="SINR under FR-2, no schedule", quantity="SINR", unit="dB", column="fr2_sinr_db"
)
ILLUMINANCE = Layer(title="Illuminance", quantity="Illuminance", unit="lx", column="illuminance_lx")
GLARE = Layer(title="Glare (UGR)", quantity="Glare rating, UGR", unit="", column="ugr")
DELAY_SPREAD = Layer(
    title="Delay spread of the strongest link",
    quantity="RMS delay spread",
    unit="ns",
    column="delay_spread_ns",
)
SATISFIED = Layer(
    title="Who is served",
    quantity="People served",
    unit="%",
    column="served_percent",
    is_of_trials=True,
)
THROUGHPUT = Layer(
    title="Data rate for a newcomer",
    quantity="Throughput",
    unit="Mbit/s",
    column="throughput_mbps",
    is_of_trials=True,
)
SERVED_SINR = Layer(
    title="SINR while served",
    quantity="SINR while served",
    unit="dB",
    column="served_sinr_db",
    is_of_trials=True,
)
DIFFERENCE = Layer(
    title="B − A",
    quantity="Throughput, B − A",
    unit="Mbit/s",
    column="difference_mbps",
    is_of_trials=True,
)
PROBE_LAYERS = (
    ILLUMINANCE,
    GLARE,
    SINR,
    RATE,
    POWER,
    APS_IN_VIEW,
    SINR_UFR,
    SINR_FR2,
    DELAY_SPREAD,
)
LAYERS = (SATISFIED, THROUGHPUT, SERVED_SINR, OWN_RATE, *PROBE_LAYERS)
