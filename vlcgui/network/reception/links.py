"""Which model a scenario's link settings call for."""

from vlcgui.network.reception.paper_link import PaperLink
from vlcgui.network.reception.protocol import LinkModel
from vlcgui.scenario.parts import Link


def link_model(link: Link) -> LinkModel:
    return PaperLink(link)
