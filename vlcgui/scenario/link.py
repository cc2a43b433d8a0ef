"""The link's settings, the traits of its models, and how results name them."""

from typing import Literal, NamedTuple

from vlcgui.scenario.parts import Count, Number, Part, described

PRACTICAL_FIELDS = ("rate", "subbands", "modulation_depth", "led_bandwidth_mhz", "margin_db")
OVERHEAD_FIELDS = ("mac_efficiency", "sounding_ms", "sounding_cost_ms")
HANDOVER_FIELDS = (
    "handover_margin_db",
    "handover_trigger_ms",
    "handover_gap_ms",
    "steering",
    "radio_gap_ms",
)


class Link(Part):
    """The physical layer: its model, band and noise, the precoding, the CSI, and the protocol."""

    model: Literal["paper", "practical"] = described(
        "paper",
        "Link",
        "",
        "paper: a flat channel, a fixed noise and Shannon's rate. practical: OFDM with "
        "clipping, the LED's roll-off, shot noise and delays.",
    )
    bandwidth_mhz: Number = described(
        20, "Bandwidth", "MHz", "The whole band; FR-2 splits it in two.", ge=1e-6, le=1e6
    )
    noise_psd_a2_per_hz: Number = described(
        1e-22, "Noise PSD", "A²/Hz", "Noise power spectral density.", ge=1e-40, le=1
    )
    interference: Literal["worst_case", "exact"] = described(
        "worst_case",
        "Interference",
        "",
        "worst_case: every AP outside a cluster reflects at full power. "
        "exact: only the streams really sent; it is always used beyond the paper's link and CSI.",
    )
    idle_aps: Literal["transmit", "silent"] = described(
        "transmit",
        "Idle APs",
        "",
        "In network-centric schemes, whether an AP with nobody to serve still sends a stream.",
    )
    blocking_probability: Number = described(
        0, "LOS blocking", "", "The probability that a UE's direct light is blocked.", ge=0, le=1
    )

    rate: Literal["mcs", "shannon"] = described(
        "mcs", "Rate", "", "Of the practical link: by the modes of 802.11ax, or Shannon's bound."
    )
    subbands: Count = described(
        8,
        "Subbands",
        "",
        "In the practical link, each has its own precoder and mode.",
        ge=1,
        le=64,
    )
    modulation_depth: Number = described(
        1 / 3,
        "Modulation depth",
        "",
        "The signal's RMS over the mean light. In the practical link, more is louder but clips.",
        ge=1e-4,
        le=10,
    )
    led_bandwidth_mhz: Number = described(
        20,
        "LED bandwidth",
        "MHz",
        "Where the practical link's lamps have fallen by 3 dB.",
        ge=1e-3,
        le=1e6,
    )
    margin_db: Number = described(
        3, "Margin", "dB", "What the practical link keeps in reserve.", ge=0, le=100
    )

    precoding: Literal["zf", "zf_power", "rzf"] = described(
        "zf",
        "Precoding",
        "",
        "zf: the paper's, with one signal power in a cluster. zf_power: with the fairest powers. "
        "rzf: regularised.",
    )
    csi: Literal["direct", "total"] = described(
        "direct", "Known light", "", "The APs know the direct light alone, or all of it."
    )
    csi_error_db: Number | None = described(
        None, "CSI error", "dB", "The variance of each known gain's relative error.", ge=-200, le=10
    )
    csi_age_slots: Count = described(
        0, "CSI age", "slots", "The APs know the channel of so many slots ago.", ge=0, le=10**8
    )

    mac_efficiency: Number = described(
        1,
        "MAC efficiency",
        "",
        "The share of the light's rate left after headers, acknowledgements and the uplink.",
        gt=0,
        le=1,
    )
    sounding_ms: Number | None = described(
        None, "Sounding", "ms", "How often the APs learn the channel, if not always.", gt=0, le=1e9
    )
    sounding_cost_ms: Number = described(
        0, "Sounding cost", "ms", "The air time that one sounding takes.", ge=0, le=1e9
    )

    handover_margin_db: Number = described(
        0, "Handover margin", "dB", "By how much another cell must be stronger.", ge=0, le=200
    )
    handover_trigger_ms: Number = described(
        0, "Handover trigger", "ms", "How long another cell must stay stronger.", ge=0, le=1e9
    )
    handover_gap_ms: Number = described(
        0, "Handover gap", "ms", "Without light, on the way from cell to cell.", ge=0, le=1e9
    )
    steering: Literal["both", "fallback", "radio_only"] = described(
        "both",
        "Steering",
        "",
        "both: light and WiFi at once. fallback: WiFi only where no lamp is in view. "
        "radio_only: the lamps send nothing.",
    )
    radio_gap_ms: Number = described(
        0, "WiFi gap", "ms", "Without data, between light and WiFi under fallback.", ge=0, le=1e9
    )


class LinkTraits(NamedTuple):
    """What a model of the link is like. Other code asks these, and never the model's name."""

    title: str  # for people; it may hold {rate} and {led_mhz}
    full_bits_per_hz: float  # about what a UE gets alone below a lamp, which scales its disc
    has_subbands: bool  # the channel has a frequency response, and the LED a roll-off
    has_clipping: bool
    has_shot_noise: bool
    has_link_adaptation: bool  # it keeps a margin, and may choose among MCSs
    has_worst_case: bool  # the paper's measure of interference is defined for it
    skips_dark_lamps: bool  # lamps that carry no data belong to no fixed cell or band
    used_band_share: float  # ACO-OFDM carries data on a quarter of its subcarriers
    unused_fields: tuple[str, ...]


_TRAITS = {
    "paper": LinkTraits(
        title="the paper's link",
        full_bits_per_hz=6,
        has_subbands=False,
        has_clipping=False,
        has_shot_noise=False,
        has_link_adaptation=False,
        has_worst_case=True,
        skips_dark_lamps=False,
        used_band_share=0.25,
        unused_fields=(*PRACTICAL_FIELDS, "ambient_ua"),
    ),
    "practical": LinkTraits(
        title="practical link ({rate}, {led_mhz:g} MHz LEDs)",
        full_bits_per_hz=7.2,
        has_subbands=True,
        has_clipping=True,
        has_shot_noise=True,
        has_link_adaptation=True,
        has_worst_case=False,
        skips_dark_lamps=True,
        used_band_share=1.0,
        unused_fields=(),
    ),
}


def traits_of(link: Link) -> LinkTraits:
    return _TRAITS[link.model]


# Whether each precoder can let one UE's stream reach another of its cluster, even on a channel that
# it knows exactly. There is no default: a leak that went unsaid would flatter its results.
_PRECODER_CAN_LEAK = {"zf": False, "zf_power": False, "rzf": True}


def precoder_can_leak(link: Link) -> bool:
    """Return whether the link's precoder can leave interference inside a cluster."""
    if link.precoding not in _PRECODER_CAN_LEAK:
        raise NotImplementedError(
            f'The precoder "{link.precoding}" must say whether it can leak: '
            "add it to _PRECODER_CAN_LEAK in vlcgui/scenario/link.py"
        )
    return _PRECODER_CAN_LEAK[link.precoding]


def measure_of(link: Link) -> str:
    """`worst_case` takes it that nothing leaks inside a cluster, and would flatter all else."""
    knows_the_direct_light = link.csi == "direct" and link.csi_error_db is None
    is_fresh = not link.csi_age_slots and link.sounding_ms is None
    is_tight = not precoder_can_leak(link) and knows_the_direct_light and is_fresh
    return link.interference if is_tight and traits_of(link).has_worst_case else "exact"


def as_used(link: Link, has_own_precoder: bool) -> Link:
    """Return the link as a scheme uses it. An own precoder is judged by `exact`, as it is."""
    unused = {"interference": "exact", "precoding": "zf"}
    return link.model_copy(update=unused) if has_own_precoder else link


def applies(path: str, link: Link, has_own_precoder: bool = False) -> bool:
    """Return whether the field at that path changes anything under this link and such a scheme."""
    if has_own_precoder and path in ("link.interference", "link.precoding"):
        return False
    if path == "link.interference":
        return measure_of(link.model_copy(update={"interference": "worst_case"})) == "worst_case"
    return path.partition(".")[2] not in traits_of(link).unused_fields


def link_words(link: Link) -> tuple[str, ...]:
    """Return six phrases that describe the link. Those that go without saying are empty."""
    rate = {"mcs": "MCS", "shannon": "Shannon"}[link.rate]
    return (
        traits_of(link).title.format(rate=rate, led_mhz=link.led_bandwidth_mhz),
        f"interference {measure_of(link)}",
        "" if link.precoding == "zf" else f"precoding {link.precoding}",
        "total CSI" if link.csi == "total" else "",
        "" if link.csi_error_db is None else f"CSI error {link.csi_error_db:g} dB",
        f"CSI age {link.csi_age_slots}" if link.csi_age_slots else "",
    )


def link_keys(link: Link) -> dict[str, str]:
    """Return the entries that name the link and its measure of interference in tables and JSON.

    There are none for the paper's link with its measure as set, so that its output stays as it was
    released.
    """
    is_as_set = link.model == Link().model and measure_of(link) == link.interference
    return {} if is_as_set else {"link": link.model, "interference": measure_of(link)}
