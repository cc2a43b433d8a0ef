"""The choice of the model of the link that a scenario's settings call for."""

from collections.abc import Callable

from vlcgui.network.channel import Channel
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.paper_link import PaperLink
from vlcgui.network.reception.practical_link import PracticalLink
from vlcgui.network.reception.protocol import LinkModel, Reception
from vlcgui.scenario.model import Scenario

_MODELS: dict[str, Callable[[Scenario], LinkModel]] = {
    "paper": lambda scenario: PaperLink(scenario.link),
    "practical": PracticalLink,
}


def link_model(scenario: Scenario) -> LinkModel:
    return _MODELS[scenario.link.model](scenario)


def probed(scenario: Scenario, probes: Channel, sent: Transmission) -> Reception:
    """Return what probes [point, AP] get of one snapshot's transmission."""
    return link_model(scenario).probe(probes[None], sent[None])[0]
