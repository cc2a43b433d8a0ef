"""The lighting that a room needs, the typical tasks that set it, and how its lamps are run."""

from typing import Any, Literal, NamedTuple

from pydantic import model_validator

from vlcgui.scenario.parts import Number, Part, described

HIGHEST_UGR = 100  # far beyond the 28 at which the scale's tables end
LOWEST_DIMMING = 0.01  # of the full output; good LED drivers go so low
# The fields of `Lighting` that belong to the layout. The others are wishes.
HOW_LAMPS_ARE_RUN = {"maintenance_factor", "dimming"}


class LightTarget(NamedTuple):
    """What the light in one area must be like."""

    target_lx: float  # the least mean illuminance
    target_uniformity: float  # the least ratio of the minimum to the mean
    max_ugr: float | None = None  # the highest unified glare rating, if glare is limited


Task = Literal[
    "office",
    "meeting room",
    "classroom",
    "classroom (2021)",
    "technical drawing",
    "reception",
    "hospital ward",
    "corridor",
    "store",
]
# These are typical values, from second-hand tables of EN 12464-1.
TASKS: dict[Task, LightTarget] = {
    "office": LightTarget(500, 0.6, 19),
    "meeting room": LightTarget(500, 0.6, 19),
    "classroom": LightTarget(300, 0.6, 19),
    "classroom (2021)": LightTarget(500, 0.6, 19),
    "technical drawing": LightTarget(750, 0.7, 16),
    "reception": LightTarget(300, 0.6, 22),
    "hospital ward": LightTarget(100, 0.4, 19),
    "corridor": LightTarget(100, 0.4, 25),
    "store": LightTarget(100, 0.4, 25),
}


def targets_of_task(task: Any) -> dict[str, Any]:
    """Return the fields that choosing a task sets. What is no task sets none."""
    is_known = isinstance(task, str) and task in TASKS
    return TASKS[task]._asdict() if is_known else {}


class HasTask(Part):
    """A part whose `task` gives it the targets that it does not state itself."""

    @model_validator(mode="before")
    @classmethod
    def _with_the_tasks_targets(cls, data: Any) -> Any:
        return targets_of_task(data.get("task")) | data if isinstance(data, dict) else data


class Lighting(HasTask):
    """The targets for the light of the whole room, and the share of their light that lamps give."""

    task: Task | None = described(
        None, "Task", "", "What people do here. It sets typical targets, which can be edited."
    )
    target_lx: Number = described(500, "Mean", "lx", "The mean illuminance to reach.", ge=0, le=1e6)
    target_uniformity: Number = described(0.6, "Uniformity", "", "Minimum over mean.", ge=0, le=1)
    max_ugr: Number | None = described(
        None, "Glare limit", "", "The highest unified glare rating (UGR).", ge=0, le=HIGHEST_UGR
    )
    maintenance_factor: Number = described(
        1,
        "Maintenance factor",
        "",
        "The share of their light and signal that aged and dusty lamps still give.",
        gt=0,
        le=1,
    )
    dimming: Number = described(
        1,
        "Dimmer",
        "",
        "The share of their light and signal that lamps are set to. Infrared APs are not dimmed.",
        ge=LOWEST_DIMMING,
        le=1,
    )
