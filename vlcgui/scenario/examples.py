"""What each shipped room is for, in the words with which the window offers it."""

from typing import NamedTuple


class Example(NamedTuple):
    """A preset or an example file, and how it is best looked at."""

    name: str  # as `load_scenario` takes it
    title: str
    line: str
    is_to_watch: bool = False  # slot by slot, and not for its verdict
    beside: str = ""  # the scheme that it is best compared with


ROOMS = (
    Example("classroom-on-calls", "Classroom", "24 pupils on video calls, with WiFi beside."),
    Example("open-office", "Open office", "Only half of its lamps carry data."),
    Example("hospital-ward", "Hospital ward", "Tablets in the hand, behind curtains."),
    Example("meeting-room", "Meeting room", "Pendants over a table, and one dark wall."),
    Example("lecture-hall", "Lecture hall", "A fan of 30 places under narrow downlights."),
    Example("l-shaped-office", "A room to mend", "It fails. Follow the next step to mend it."),
)
WORKED_EXAMPLE = Example("paper-example", "The worked example", "The paper's Figs. 2 to 5.", True)
TO_WATCH = (
    WORKED_EXAMPLE,
    Example("paper-grid", "The paper's grid", "16 lamps and 25 people who walk.", True),
    Example("paper-circle", "The paper's circle", "12 lamps in a ring, and 4 in corners.", True),
    Example("dense-office", "A dense office", "36 lamps grow into one cluster.", True),
    Example("two-lamps", "Two lamps", "Small enough to work out by hand.", True),
    Example(
        "walk-on-a-call", "A walk on a call", "Cells stutter; clusters do not.", True, "greedy"
    ),
)
EXAMPLES = {each.name: each for each in (*ROOMS, *TO_WATCH)}
