"""What a verdict assumes of traffic, walks, the protocol and WiFi, in words for a client."""

from vlcgui._wording import counted
from vlcgui.planning.people.duration import has_roaming_ues
from vlcgui.planning.people.wording import frames_or_files
from vlcgui.planning.throughput.standing import uses_the_light
from vlcgui.scenario.model import Scenario, has_frames, traffic_of_ues
from vlcgui.scenario.uses import has_typical_overheads
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.metrics.satisfaction import ON_TIME_SHARE

_STEERING = {
    "both": "Everyone uses light and WiFi at once.",
    "fallback": "People use WiFi only while they see no lamp.",
    "radio_only": "The lamps send no data, so everyone uses WiFi alone.",
}


def who_is_served(scenario: Scenario) -> str:
    """Return the sentences on when someone counts as served."""
    by_rate = "is served if their mean throughput over a snapshot reaches the requirement."
    if not has_frames(scenario):
        return f"Everyone always wants data, and {by_rate}"
    text = (
        f"Someone is served if {ON_TIME_SHARE:.0%} of their {frames_or_files(scenario)} in a "
        "snapshot arrive in time. One that is late is dropped."
    )
    if any(each.kind == "full" for each in traffic_of_ues(scenario)):
        text += f" Someone who always wants more data {by_rate}"
    return text


def the_movement(scenario: Scenario) -> str:
    """Return the sentences on walks and on trembling, or nothing if all is still."""
    mobility = scenario.mobility
    receiver = scenario.receiver
    sentences = []
    if paths := sum(bool(ue.path) for ue in scenario.ues):
        sentences.append(f"The plan gives {counted(paths, 'path')} to be walked.")
    if has_roaming_ues(scenario):
        how = "straight on, and turn back at walls"
        if mobility.model == "waypoint":
            how = f"from place to place, and rest for {mobility.pause_s:g} s on average"
        sentences.append(
            f"People without a seat or a path walk at {mobility.speed_m_per_s:g} m/s, {how}."
        )
    if receiver.tilt_coherence_ms is not None and receiver.orientation != "upright":
        sentences.append(
            f"Devices tremble, and keep a tilt for about {receiver.tilt_coherence_ms:g} ms."
        )
    return " ".join(sentences)


def the_protocol(scenario: Scenario, scheme: Scheme) -> str:
    """Return the sentences on the overheads and the handovers, or nothing if there are none."""
    link = scenario.link
    if not uses_the_light(scenario):
        return ""
    sentences = []
    if link.mac_efficiency < 1:
        sentences.append(
            f"Headers, acknowledgements and the uplink leave {100 * link.mac_efficiency:g}% of the "
            "light's rate."
        )
    if link.sounding_ms is not None and scheme.needs_sounding:
        sentences.append(
            f"The lamps learn the channel every {link.sounding_ms:g} ms, which takes "
            f"{link.sounding_cost_ms:g} ms each time. Rates still follow the true signal quality."
        )
    takes_time = link.handover_margin_db or link.handover_trigger_ms or link.handover_gap_ms
    if takes_time and scheme.has_cells:
        sentences.append(
            f"A receiver changes its cell once another has been {link.handover_margin_db:g} dB "
            f"stronger for {link.handover_trigger_ms:g} ms, and then gets no data by light for "
            f"{link.handover_gap_ms:g} ms."
        )
    elif takes_time:
        sentences.append("This scheme has no cells, and so no handover between lamps.")
    if has_typical_overheads(scenario):
        sentences.append("These values are typical, and were not measured on any product.")
    return " ".join(sentences)


def the_wifi(scenario: Scenario) -> str:
    """Return the sentences on the radios, or nothing if there are none."""
    link = scenario.link
    if not scenario.radios:
        return ""
    text = (
        "Radios follow 802.11ax, with the path loss of the TGax enterprise model and no fading. "
        "Each has a channel of its own, and keeps the share of the air time that the schedule "
        f"gives. A receiver uses the radio that is fastest for it. {_STEERING[link.steering]}"
    )
    if link.steering == "fallback" and link.radio_gap_ms:
        text += f" A change between the two costs {link.radio_gap_ms:g} ms without data."
    return text
