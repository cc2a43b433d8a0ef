"""An empty room with ordinary surfaces, converged and maintained light, and the practical link."""

from typing import Literal

from vlcgui.scenario.editing.surfaces import SURFACES
from vlcgui.scenario.lighting import Task
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_ROOM_M, MAX_UES, Count, Number, Part, described
from vlcgui.scenario.uses import ACTIVITIES, HOLDINGS, with_use

_MAINTENANCE_FACTOR = 0.8  # what designers usually take for LED luminaires in a clean room


class NewRoom(Part):
    """A new room's size, task and people, which an imported plan starts from too."""

    name: str = described("", "Name", "", "Stands at the head of the report.", max_length=1000)
    width_m: Number = described(8, "Width", "m", "Along x.", ge=1, le=MAX_ROOM_M)
    depth_m: Number = described(6, "Depth", "m", "Along y.", ge=1, le=MAX_ROOM_M)
    height_m: Number = described(3, "Height", "m", "Floor to ceiling.", ge=1, le=100)
    task: Task = described("office", "Task", "", "It sets typical targets for the light.")
    people: Count = described(6, "People", "", "Who want data at the same time.", ge=0, le=MAX_UES)

    def scenario(self) -> Scenario:
        """Return the room as a scenario that has no lamps yet."""
        surfaces = {
            "wall_reflectance": SURFACES["Pale paint"],
            "floor_reflectance": SURFACES["Carpet"],
            "ceiling_reflectance": SURFACES["Ceiling tiles"],
            "bounces": "all",
        }
        room = self.model_dump(include={"width_m", "depth_m", "height_m"}) | surfaces
        return Scenario.from_dict(
            {
                "version": 1,
                "name": self.name,
                "scheme": "joint",
                "room": room,
                "lighting": {"task": self.task, "maintenance_factor": _MAINTENANCE_FACTOR},
                "link": {"model": "practical"},
                "aps": [],
                "random_ues": self.people,
            }
        )


class NewRoomInUse(NewRoom):
    """What a user is asked for a new room. The choices are the titles of `scenario.uses`."""

    holding: Literal["on desks", "in the hand", "walking"] = described(
        "on desks", "Devices", "", "How people hold them."
    )
    activity: Literal["browsing", "video calls", "4K video", "VR", "unlimited data"] = described(
        "video calls", "Doing", "", "What they all do at the same time."
    )

    def scenario(self) -> Scenario:
        """Return the room with that use and typical overheads, and without lamps."""
        holdings = {each.title: name for name, each in HOLDINGS.items()}
        activities = {each.words.title: name for name, each in ACTIVITIES.items()}
        return with_use(super().scenario(), holdings[self.holding], activities[self.activity])
