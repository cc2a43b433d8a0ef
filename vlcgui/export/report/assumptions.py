"""What a verdict rests on, and what it leaves out, in words for a client."""

from collections.abc import Iterator

from vlcgui._wording import counted, listed
from vlcgui.export.report.blocks import Paragraph
from vlcgui.scenario.link import Link, measure_of
from vlcgui.scenario.model import Scenario, seated_count
from vlcgui.scenario.parts import counted_bounces, walls_of
from vlcgui.schemes.registry import Scheme, title_of

_HELD = {
    "upright": "face straight up",
    "sitting": "are tilted as a sitting person holds them",
    "walking": "are tilted as a walking person holds them",
}
_INTERFERENCE = {
    "worst_case": "Interference is counted as if every other lamp sent at full power.",
    "exact": "Interference is counted from the signals that are really sent.",
}


def assumptions(scenario: Scenario, scheme: Scheme, has_own_precoder: bool) -> Iterator[Paragraph]:
    """Yield the paragraphs of the report's last section, each led by its topic."""
    link = scenario.link
    yield Paragraph(
        "This is an estimate from a simulation, and not a certificate. It does not replace a "
        "lighting calculation to a standard, or a measurement on site.",
        "Status",
    )
    yield Paragraph(f"{_the_link(scenario)} {_what_is_counted(link, has_own_precoder)}", "Link")
    yield Paragraph(f"{_the_scheme(scheme)} {_the_csi(link, has_own_precoder)}", "Scheme")
    yield Paragraph(f"{_who_wants_data(scenario)} {_the_receivers(scenario)}", "People")
    yield Paragraph(_the_room(scenario), "Room")
    yield Paragraph(
        "Lamps are points, and are new and clean: there is no maintenance factor. Daylight and "
        "glare are left out of the illuminance. Uniformity is the "
        "lowest illuminance of a zone over its mean.",
        "Light",
    )
    yield Paragraph(
        "Nine in ten points of the throughput map are expected within 15% or 3 Mbit/s of the "
        f"model's exact value. The random seed is {scenario.run.seed}.",
        "Accuracy",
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
    return (
        f"The link is the practical one: OFDM over {link.bandwidth_mhz:g} MHz, with LEDs of "
        f"{link.led_bandwidth_mhz:g} MHz, clipping at a modulation "
        f"depth of {link.modulation_depth:.2g}, "
        f"the room's delays, and shot noise from the lamps and "
        f"{f'{ambient_ua:g} µA of' if ambient_ua else 'no'} daylight. "
        f"Rates follow {rate}, with {link.margin_db:g} dB in reserve. "
        "They are those of the physical layer: protocols take their share."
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


def _who_wants_data(scenario: Scenario) -> str:
    """Return a sentence that counts the listed, the seated and the random UEs."""
    people = []
    if scenario.ues:
        people.append(f"{len(scenario.ues)} in fixed places")
    seated = seated_count(scenario)
    if seated:
        people.append(f"{seated} on {counted(len(scenario.seats), 'seat')}")
    if scenario.random_ues > seated:
        people.append(f"{scenario.random_ues - seated} at random")
    if not people:
        return "Nobody else wants data."
    return f"Receivers that always want data: {listed(people)}."


def _the_receivers(scenario: Scenario) -> str:
    """Return the sentences on who counts as served, and on how receivers are held."""
    receiver = scenario.receiver
    shadows = "" if receiver.body == "none" else " Their holders cast shadows."
    return (
        "Someone is served if their mean throughput over a snapshot reaches the requirement. The "
        "throughput map shows what one more would get, with everyone standing still. Receivers are "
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
    return (
        f"The walls reflect {walls} of the light, the floor {room.floor_reflectance:.0%} and the "
        f"ceiling {room.ceiling_reflectance:.0%}, evenly in all directions. Light is followed for "
        f"{counted(counted_bounces(room), 'bounce')}. The room holds {obstacles}."
    )
