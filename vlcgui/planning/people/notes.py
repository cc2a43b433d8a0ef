"""What a verdict says of how the room is used: of old knowledge, and of the reach's rate."""

from collections.abc import Iterator

from vlcgui.planning.throughput.standing import uses_the_light
from vlcgui.scenario.model import Scenario, has_a_changing_channel, traffic_of_ues
from vlcgui.scenario.traffic import deadline_ms
from vlcgui.schemes.registry import Scheme

_NEARLY_ALL = 0.85  # of a radio's turns; a proportional-fair scheduler wastes a few
_TRUE_SINR = (
    "The APs aim by old knowledge, but each mode (MCS) follows the true SINR. Real devices would "
    "sometimes choose wrongly, and get less."
)


def notes_on_the_use(scenario: Scenario, scheme: Scheme) -> Iterator[str]:
    """Yield what a reader might take for granted, and should not."""
    link = scenario.link
    is_old = link.csi_age_slots or (link.sounding_ms is not None and scheme.needs_sounding)
    if is_old and has_a_changing_channel(scenario) and uses_the_light(scenario):
        yield _TRUE_SINR
    wanted_mbps = scenario.requirements.throughput_mbps
    traffic = set(traffic_of_ues(scenario))
    rates_mbps = [each.rate_mbps or 0 for each in traffic if each.kind != "full"]
    if rates_mbps and max(rates_mbps) != wanted_mbps:
        yield (
            f"The reach and the throughput map ask for the required {wanted_mbps:g} Mbit/s, "
            f"and not for the traffic's {max(rates_mbps):g}."
        )


def notes_on_the_turns(scenario: Scenario, wifi_capacity_ues: int) -> Iterator[str]:
    """Yield a sentence if WiFi alone runs out of slots within a deadline, and not of bits."""
    traffic = scenario.traffic
    if traffic.kind == "stream":
        turns = deadline_ms(traffic) / scenario.run.slot_ms - 1  # one is lost to the arrival
        people = wifi_capacity_ues + len(scenario.ues)
        if people >= _NEARLY_ALL * turns * (len(scenario.radios) or 1):
            yield (
                "WiFi alone is limited by its turns, not by its rate: a radio serves one person "
                f"in a slot of {scenario.run.slot_ms:g} ms. With shorter slots it holds more."
            )
