"""What a verdict rests on, and what it leaves out, in words for a client."""

from vlcgui._wording import counted, listed
from vlcgui.export.provenance import provenance_columns
from vlcgui.export.report.use_assumptions import the_movement, the_protocol, the_wifi, who_is_served
from vlcgui.optics.glare import EYE_HEIGHT_M, why_glare_is_unknown
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.light.zone_glare import GRID_M
from vlcgui.scenario.lamps.roles import gives_light
from vlcgui.scenario.link import Link, measure_of
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import walls_of
from vlcgui.schemes.registry import Scheme, title_of

FIRST_DATA_TOPIC = "Link"  # those before it are about the room and its light

_BEFORE_PROTOCOLS = " They are those of the physical layer: protocols take their share."
_OF_THE_CAPACITY = (
    "It is the most people in seats or random places of whom the required share is served. The "
    "range in brackets runs between numbers that clearly are and clearly are not."
)
_HELD = {
    "upright": "face straight up",
    "sitting": "are tilted as a sitting person holds them",
    "walking": "are tilted as a walking person holds them",
}
_INTERFERENCE = {
    "worst_case": "Interference is counted as if every other lamp sent at full power.",
    "exact": "Interference is counted from the signals that are really sent.",
}


def assumptions(judgement: Judgement) -> dict[str, str]:
    """Return the paragraphs by their topics. One that does not apply is empty."""
    scenario = judgement.scenario
    link = scenario.link
    has_own_precoder = judgement.has_own_precoder
    digest = provenance_columns(scenario)["scenario_sha256"]
    return {
        "Status": "This is an estimate from a simulation, and not a certificate. It does not "
        "replace a lighting calculation to a standard, or a measurement on site.",
        "Room": _the_room(scenario),
        "Lamps": f"{_the_output(scenario)} {_the_shapes(scenario)}" if scenario.aps else "",
        "Light": _the_light(scenario),
        "Glare": _the_glare(judgement),
        FIRST_DATA_TOPIC: f"{_the_link(scenario)} {_what_is_counted(link, has_own_precoder)}",
        "Scheme": f"{_the_scheme(judgement.scheme)} {_the_csi(link, has_own_precoder)}",
        "Protocol": the_protocol(scenario, judgement.scheme),
        "WiFi": the_wifi(scenario),
        "People": f"{_the_receivers(scenario)} {the_movement(scenario)}".strip(),
        "Capacity": _OF_THE_CAPACITY if judgement.capacities else "",
        "Accuracy": "Nine in ten points of the throughput map are expected within 15% or 3 Mbit/s "
        "of the model's exact value.",
        "Source": f"The scenario's checksum is {digest}, and its random seed {scenario.run.seed}.",
    }


def _the_output(scenario: Scenario) -> str:
    """Return the sentences on the maintenance factor and the dimmer."""
    lighting = scenario.lighting
    text = "The lamps are new and clean: the maintenance factor is 1."
    if lighting.maintenance_factor < 1:
        text = (
            f"The maintenance factor is {lighting.maintenance_factor:g}: aged and dusty lamps give "
            "that share of their rated light and signal."
        )
    if lighting.dimming < 1:
        text += (
            f" They are dimmed to {100 * lighting.dimming:g}%, in light and in signal, unless they "
            "are infrared. The dimmer does not change the installed electrical power."
        )
    return text


def _the_shapes(scenario: Scenario) -> str:
    """Return the sentences on which lamps shine from a face, and which from a point."""
    lights = [ap for ap in scenario.aps if gives_light(ap)]
    points = sum(ap.size_m is None for ap in lights)
    if points == len(lights):
        return "Each is computed as a point, so shadows have sharp edges."
    faces = "Light leaves evenly from a lamp's luminous face, and data from its centre."
    if points:
        faces += f" Of those that give light, {points:,} of {len(lights):,} are computed as points."
    return faces


def _the_light(scenario: Scenario) -> str:
    """Return the sentences on how the light is measured, and on where its targets come from."""
    text = (
        "Illuminance is horizontal, at the height of the receivers, and without daylight. "
        "Uniformity is the lowest illuminance of a zone over its mean."
    )
    if scenario.lighting.task or any(zone.task for zone in scenario.zones):
        text += (
            " A task's targets are typical values, modelled on EN 12464-1, unless the planner has "
            "changed them. They were not checked against the standard's own text."
        )
    return text


def _the_glare(judgement: Judgement) -> str:
    """Return the sentences on how the UGR was rated, or on why it was not."""
    if judgement.ugr is None:
        return f"It is not judged, since {why_glare_is_unknown(judgement.scenario)}."
    return (
        "The unified glare rating (UGR) follows the formula of CIE 117, with new lamps at full "
        f"output, for an eye that is {EYE_HEIGHT_M:g} m above the floor and looks horizontally. A "
        "zone's rating is the highest of its seats, as they face. Without seats, it is the highest "
        f"on a grid of {GRID_M:g} m, looking along the walls in four directions."
    )


def _the_link(scenario: Scenario) -> str:
    """Return the sentences on the model of the link."""
    descriptions = {"paper": _the_papers_link, "practical": _the_practical_link}
    return descriptions[scenario.link.model](scenario)


def _the_papers_link(scenario: Scenario) -> str:
    return (
        f"The link is the paper's, and ideal: a flat channel of "
        f"{scenario.link.bandwidth_mhz:g} MHz, a fixed noise, and "
        "Shannon's rate over a quarter of that band, as in Li et al., “Users First” (2016). "
        "Real hardware behaves differently: plan with the practical link."
    )


def _the_practical_link(scenario: Scenario) -> str:
    """Return its settings in words, and how many lamps give only light or only data."""
    link = scenario.link
    ambient_ua = scenario.receiver.ambient_ua
    kinds = {
        "give no light, as infrared access points do": sum(
            ap.luminous_flux_lm == 0 for ap in scenario.aps
        ),
        "carry no data, and add no noise": sum(not ap.power_w for ap in scenario.aps),
    }
    rate = (
        "the modes of 802.11ax, as a proxy for 802.11bb"
        if link.rate == "mcs"
        else "Shannon's bound"
    )
    protocols = "" if link.mac_efficiency < 1 else _BEFORE_PROTOCOLS
    return (
        f"The link is the practical one: OFDM over {link.bandwidth_mhz:g} MHz, with LEDs of "
        f"{link.led_bandwidth_mhz:g} MHz, clipping at a modulation "
        f"depth of {link.modulation_depth:.2g}, "
        f"the room's delays, and shot noise from the lamps and "
        f"{f'{ambient_ua:g} µA of' if ambient_ua else 'no'} daylight. "
        f"Rates follow {rate}, with {link.margin_db:g} dB in reserve.{protocols}"
    ) + "".join(f" {count} of the lamps {words}." for words, count in kinds.items() if count)


def _what_is_counted(link: Link, has_own_precoder: bool) -> str:
    """Return the sentences on the interference, and on blocking if there is any."""
    measure = "exact" if has_own_precoder else measure_of(link)
    text = f"Only the downlink is simulated. {_INTERFERENCE[measure]}"
    if link.blocking_probability:
        text += f" Direct light is blocked {link.blocking_probability:.0%} of the time."
    return text


def _the_scheme(scheme: Scheme) -> str:
    text = f"Lamps and receivers are paired by the scheme {title_of(scheme.name)}."
    if scheme.is_plug_in:
        text += f" It is the plug-in {scheme.origin}."
    if scheme.summary:
        text += f" {scheme.summary.removesuffix('.')}."
    return text


def _the_csi(link: Link, has_own_precoder: bool) -> str:
    """Return the sentences on the APs' CSI, and on a precoder other than zero-forcing."""
    light = "all the light" if link.csi == "total" or has_own_precoder else "the direct light"
    precoding = "" if link.precoding == "zf" else f" The precoding is {link.precoding}."
    if has_own_precoder:
        precoding = " The scheme makes its own precoder."
    error = (
        "without error"
        if link.csi_error_db is None
        else f"with an error of {link.csi_error_db:g} dB"
    )
    age = f", {counted(link.csi_age_slots, 'slot')} late" if link.csi_age_slots else ""
    return f"The lamps are assumed to know {light} at each receiver, {error}{age}.{precoding}"


def _the_receivers(scenario: Scenario) -> str:
    """Return the sentences on who counts as served, and on how receivers are held."""
    receiver = scenario.receiver
    shadows = "" if receiver.body == "none" else " Their holders cast shadows."
    return (
        f"{who_is_served(scenario)} Receivers are "
        f"{receiver.height_m:g} m above the floor, {_HELD[receiver.orientation]}, and see "
        f"{receiver.half_fov_deg:g}° to each side.{shadows}"
    )


def _the_room(scenario: Scenario) -> str:
    """Return the sentences on the reflectances, the bounces and the obstacles."""
    room = scenario.room
    reflectances = sorted({wall.reflectance for wall in walls_of(room)})
    walls = listed((f"{each:.0%}" for each in reflectances), 6)
    obstacles = (
        counted(len(scenario.obstacles), "obstacle") if scenario.obstacles else "no obstacle"
    )
    if room.bounces == "all":
        bounces = "Reflections are followed until less than 0.2% of the light is left out."
    elif room.bounces:
        bounces = f"Light is followed for {counted(room.bounces, 'bounce')}, and no further."
    else:
        return f"Only direct light is counted, and no reflection. The room holds {obstacles}."
    return (
        f"The walls reflect {walls} of the light, the floor {room.floor_reflectance:.0%} and the "
        f"ceiling {room.ceiling_reflectance:.0%}, evenly in all directions. {bounces} "
        f"The room holds {obstacles}."
    )
