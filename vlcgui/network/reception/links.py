"""Which model a scenario's link settings call for."""

from vlcgui.network.reception.paper_link import PaperLink
from vlcgui.network.reception.practical_link import PracticalLink
from vlcgui.network.reception.protocol import LinkModel
from vlcgui.scenario.model import Scenario


def link_model(scenario: Scenario) -> LinkModel:
    return PaperLink(scenario.link) if scenario.link.model == "paper" else PracticalLink(scenario)
