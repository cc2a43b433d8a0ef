"""The project, client, author, date and logo of a report."""

import contextlib
import datetime
from collections.abc import Sequence

from vlcgui._errors import ScenarioError
from vlcgui.readers.logo import logo_png
from vlcgui.scenario.project import Project

_LABELS = {"title": "Project", "client": "Client", "author": "Author", "date": "Date"}


def facts_of(project: Project, beside: Project | None = None) -> dict[str, str]:
    """Return the facts that are given, by their labels. The date is today's unless it is given.

    With `beside`, they are only those that the other project does not state.
    """
    facts = {
        label: value
        for name, label in _LABELS.items()
        if (value := getattr(project, name)) and value != getattr(beside, name, None)
    }
    if beside is None:
        facts.setdefault("Date", datetime.date.today().isoformat())
    return facts


def running_head(project: Project) -> str:
    return " · ".join(filter(None, (project.title, project.client))) or "Light and LiFi"


def logo_of(project: Project) -> bytes | None:
    """Return the logo as a PNG, if there is one. A damaged one must not cost the report."""
    with contextlib.suppress(ScenarioError):
        return logo_png(project.logo_base64) if project.logo_base64 else None
    return None


def are_of_one_project(projects: Sequence[Project]) -> bool:
    """Return whether no two name different projects or different clients."""
    return all(len(_given(projects, name)) <= 1 for name in ("title", "client"))


def shared_project(projects: Sequence[Project]) -> Project:
    """Return what holds for all rooms: each fact that some state and none contradicts.

    Among rooms of different projects, it is only what every one of them states.
    """
    is_one = are_of_one_project(projects)
    shared = {}
    for name in (*_LABELS, "logo_base64"):
        values = _given(projects, name)
        if len(values) == 1 and (is_one or all(getattr(each, name) for each in projects)):
            shared[name] = values.pop()
    return Project(**shared)


def _given(projects: Sequence[Project], name: str) -> set[str]:
    return {value for project in projects if (value := getattr(project, name))}
