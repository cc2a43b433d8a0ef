"""The order of the report's sections, for one room and for several."""

from collections.abc import Iterator, Sequence

from vlcgui.export.report.assumptions import FIRST_DATA_TOPIC, assumptions
from vlcgui.export.report.blocks import Block, Chapter, Facts, Heading, Paragraph, Title
from vlcgui.export.report.rooms import ReportedRoom
from vlcgui.export.report.sections.front import front_page, rooms_numbered
from vlcgui.export.report.sections.light import light_section
from vlcgui.export.report.sections.luminaires import luminaire_sheets
from vlcgui.export.report.sections.plan import plan_section
from vlcgui.export.report.sections.products import Catalogue
from vlcgui.export.report.sections.project import facts_of, logo_of, running_head, shared_project
from vlcgui.export.report.sections.schedule import schedule_section
from vlcgui.export.report.sections.service import service_section
from vlcgui.export.report.sections.summary import room_in_words, summary_page


def title_of_report(rooms: Sequence[ReportedRoom]) -> str:
    """Return the one room's name, or else the project that the rooms share."""
    if len(rooms) == 1:
        return rooms[0].name
    return shared_project([room.scenario.project for room in rooms]).title or f"{len(rooms)} rooms"


def report_blocks(rooms: Sequence[ReportedRoom]) -> Iterator[Block]:
    """Yield the report's blocks, from its title to its assumptions."""
    return _of_one_room(rooms[0]) if len(rooms) == 1 else _of_several_rooms(rooms)


def _of_one_room(room: ReportedRoom) -> Iterator[Block]:
    project = room.scenario.project
    catalogue = Catalogue([room.scenario])
    yield Chapter(running_head(project), room.name)
    yield Title(room.name, room_in_words(room.scenario), logo_of(project))
    yield Facts(facts_of(project))
    yield from _results(room)
    yield from luminaire_sheets(catalogue)
    yield from schedule_section(room.scenario, catalogue)
    yield from _assumptions_section([room])


def _of_several_rooms(rooms: Sequence[ReportedRoom]) -> Iterator[Block]:
    """Yield the table of rooms, a chapter for each, and then what they have in common."""
    shared = shared_project([room.scenario.project for room in rooms])
    catalogue = Catalogue([room.scenario for room in rooms])
    yield Chapter(running_head(shared), "All rooms")
    yield from front_page(rooms, title_of_report(rooms), shared, catalogue)
    for number, room in enumerate(rooms, start=1):
        project = room.scenario.project
        name = f"{number} · {room.name}"
        has_its_own = (project.title or project.client) and not (shared.title or shared.client)
        yield Chapter(running_head(project if has_its_own else shared), name)
        logo_png = None if shared.logo_base64 else logo_of(project)
        yield Title(name, room_in_words(room.scenario), logo_png)
        if own_facts := facts_of(project, beside=shared):
            yield Facts(own_facts)
        yield from _results(room)
        yield from schedule_section(room.scenario, catalogue)
    yield Chapter(running_head(shared), "All rooms")
    yield from luminaire_sheets(catalogue)
    yield from _assumptions_section(rooms)


def _results(room: ReportedRoom) -> Iterator[Block]:
    """Yield a room's verdict, its plan, and its light and service if it has any lamps."""
    yield from summary_page(room)
    yield from plan_section(room.scenario)
    if room.scenario.aps:
        yield from light_section(room)
        yield from service_section(room.assessed)


def _assumptions_section(rooms: Sequence[ReportedRoom]) -> Iterator[Block]:
    """Yield each assumption once, topic by topic. It names its rooms unless it holds for all."""
    yield Heading("Assumptions and limits")
    holders: dict[str, dict[str, list[int]]] = {}  # the rooms' numbers, by topic and by text
    for number, room in enumerate(rooms, start=1):
        for topic, text in assumptions(room.judgement).items():
            holders.setdefault(topic, {}).setdefault(text, []).append(number)
    for topic, by_text in holders.items():
        if topic == FIRST_DATA_TOPIC:
            yield Heading("Assumptions about the data")
        for text, numbers in by_text.items():
            where = (
                "" if len(numbers) == len(rooms) else f"{rooms_numbered(numbers).capitalize()}: "
            )
            if text:
                yield Paragraph(f"{where}{text}", topic)
