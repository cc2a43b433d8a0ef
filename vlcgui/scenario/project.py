"""Whom a room is planned for, and by whom. It stands on the report, and changes no result."""

from pydantic import Field

from vlcgui.scenario.parts import Label, Part, described


class Project(Part):
    """The facts at the head of a report."""

    title: Label | None = described(None, "Project", "", "The building or the job.")
    client: Label | None = described(None, "Client", "", "Whom the report is for.")
    author: Label | None = described(None, "Author", "", "Who planned it.")
    date: Label | None = described(None, "Date", "", "If not the day on which it is written.")
    currency: Label | None = described(None, "Currency", "", "Of the lamps' prices, such as EUR.")
    logo_base64: str | None = Field(default=None, max_length=3_000_000, repr=False)  # PNG or JPEG
