"""What a verdict says of how the room is used: of old knowledge, and of the reach's rate."""

from collections.abc import Iterator

from vlcgui.planning.throughput.standing import uses_the_light
from vlcgui.scenario.model import Scenario, has_a_changing_channel, traffic_of_ues
from vlcgui.schemes.registry import Scheme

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
