"""The edits that the user can make to the scenario. Each is one undo step."""

import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QGuiApplication

from vlcgui._errors import ScenarioError
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.lamp_editor import LampEditor
from vlcgui.gui.state.recent_luminaires import RecentLuminaires
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.scenario.editing import edits, lamps
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.editing.seating.desks import (
    Desk,
    usual_azimuth_deg,
    with_desks,
    with_one_person_per_seat,
)
from vlcgui.scenario.editing.shapes.interior_walls import wall_between
from vlcgui.scenario.editing.shapes.outline import with_wall_reflectance
from vlcgui.scenario.editing.shapes.path_shapes import blocked_path, path_of_a_copy
from vlcgui.scenario.editing.shapes.snapping import magnet_of
from vlcgui.scenario.editing.shapes.zone_shapes import box_between
from vlcgui.scenario.editing.surfaces import SURFACES
from vlcgui.scenario.file import parse_json
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_ROOM_M, Ue
from vlcgui.scenario.uses import typical_traffic
from vlcgui.scenario.zones import Zone

NOUNS = {
    "aps": "lamp",
    "ues": "device",
    "obstacles": "obstacle",
    "seats": "seat",
    "zones": "zone",
    "radios": "WiFi radio",
}
# For each item of the palette: the scenario's list that it goes into, and the fields that it sets.
PALETTE: dict[str, tuple[str, dict[str, Any]]] = {
    "aps": ("aps", {}),
    "ues": ("ues", {}),
    "radios": ("radios", {}),
    "seat": ("seats", {}),
    "desk": ("obstacles", {}),  # with its seat
    "person": ("obstacles", {"kind": "person", "reflectance": SURFACES["Fabric, clothes"]}),
    "box": ("obstacles", {"width_m": 1.6, "depth_m": 0.4, "reflectance": SURFACES["Light wood"]}),
    "wall": ("obstacles", {"width_m": 2, "depth_m": 0.1}),
    "partition": (
        "obstacles",
        {
            "width_m": 2,
            "depth_m": 0.05,
            "height_m": 1.6,
            "reflectance": SURFACES["Fabric, clothes"],
        },
    ),
    "work": ("zones", {"kind": "work", "outline_m": box_between((0, 0), (2, 1.5))}),
    "no_lamps": ("zones", {"kind": "no_lamps", "outline_m": box_between((0, 0), (1.2, 1.2))}),
}
ZONES = ("work", "no_lamps")  # the items of the palette that the zone tool draws
DRAWN = ("wall", "partition")  # the items that the wall tool draws, from end to end
PATH = "path"  # the tool that draws a path. It adds no device, so `PALETTE` does not have it
_PICK_PX = 10  # how near the pointer must be to pick a UE with that tool
_MAGNET_PX = 7  # how near the pointer must be to snap to an imported drawing
_NUDGE_M = 0.05  # a nudge's step while there is no snap grid
_COPY_OFFSET_M = 0.5  # how far a copy steps aside while there is no snap grid
_COPY_STEPS = 20  # a copy tries this many distances to find a free spot
_FINEST_STEP_M = 0.001  # without a snap grid, points are rounded to a millimetre


class Editor(QObject):
    """The editing commands, with the tool in hand and the snap grid.

    An edit that would make the scenario invalid emits `refused` with the reason. The methods that
    set a form's field raise ScenarioError instead.
    """

    refused = Signal(str)
    tool_changed = Signal()

    def __init__(
        self,
        document: Document,
        source: SceneSource,
        settings: QSettings | None = None,
        parent: QObject | None = None,
    ) -> None:
        super().__init__(parent)
        self.document = document
        self._source = source
        self.lamps = LampEditor(document, RecentLuminaires(settings), self)
        self.snap_m: float | None = None
        self.px_per_m = 50.0  # of the view that is being edited in
        self.placing: str | None = None  # the kind of device that a click adds

    def set_snap(self, step_m: float | None) -> None:
        self.snap_m = step_m
        self.tool_changed.emit()

    def set_placing(self, kind: str | None) -> None:
        self.placing = kind
        self.tool_changed.emit()

    def on_the_drawing(self, point_m: Point, to_corners_only: bool = False) -> Point | None:
        """Return the nearest point of the imported drawing's lines, if one is within reach."""
        if (drawing := self.document.scenario.drawing) is None:
            return None
        magnet = magnet_of(drawing)
        reach_m = _MAGNET_PX / self.px_per_m
        return (magnet.corner_near if to_corners_only else magnet.near)(point_m, reach_m)

    def snapped(self, point_m: Point) -> Point:
        """Return a corner of the imported drawing within reach, or else the nearest grid point."""
        if corner_m := self.on_the_drawing(point_m, to_corners_only=True):
            return corner_m
        step_m = self.snap_m or _FINEST_STEP_M
        x_m, y_m = (round(round(value / step_m) * step_m, 4) for value in point_m)
        return x_m, y_m

    def points_m(self, keys: Iterable[Key]) -> dict[Key, Point]:
        """Return where listed devices start and random UEs are now, in the scenario's order."""
        wanted = set(keys)
        listed = edits.listed_devices(self.document.scenario)
        return {
            key: (listed[key].x_m, listed[key].y_m) if key in listed else (round(x, 3), round(y, 3))
            for key, (x, y) in self._source.scene.places_m.items()
            if key in wanted
        }

    def ue_near(self, point_m: Point) -> Key | None:
        """Return the nearest UE as it is shown, if one is within reach of the point."""
        scene = self._source.scene
        away_m = {key: math.dist(scene.points_m[key], point_m) for key in scene.ue_keys}
        near = (key for key in away_m if away_m[key] * self.px_per_m <= _PICK_PX)
        return min(near, key=away_m.__getitem__, default=None)

    def to_move(self, keys: Iterable[Key]) -> set[Key]:
        """Return the keys that a move of these devices shifts.

        A random UE that sits stays random, and its seat moves instead. A desk's seats are left out,
        because the desk carries them.
        """
        seat_of_ue = self._source.scene.seat_of_ue
        moved = {seat_of_ue.get(key, key) for key in keys}
        return moved - edits.seats_at(self.document.scenario, moved)

    def add(self, item: str, point_m: Point) -> None:
        """Add an item of the `PALETTE` at the point."""
        if item == "desk":
            self._add_desk(self.snapped(point_m))
            return
        if item == "aps":
            self._add_lamp(self.snapped(point_m))
            return
        kind, fields = PALETTE[item]
        entry = edits.like_the_last(self.document.scenario, kind, self.snapped(point_m))
        self._add(f"Add {NOUNS[kind]}", {kind: [entry | self._from_the_room(item) | fields]})

    def draw(self, item: str, start_m: Point, end_m: Point) -> bool:
        """Add a wall or a partition between two points, and return whether that was possible."""
        fields = self._from_the_room(item) | PALETTE[item][1]
        box = wall_between(start_m, end_m, fields["depth_m"], self.document.scenario.obstacles)
        return self._add(f"Draw a {item}", {"obstacles": [fields | box]})

    def draw_zone(self, item: str, outline_m: Sequence[Point]) -> bool:
        """Add a zone with that outline, and return whether that was possible."""
        return self._add("Draw a zone", {"zones": [{"kind": item, "outline_m": outline_m}]})

    def toggle_locks(self) -> None:
        """Lock all the selected APs, or unlock them if all were locked."""
        chosen = {("aps", ap.id): ap for ap in self.document.scenario.aps}
        chosen = {key: ap for key, ap in chosen.items() if key in self.document.selection}
        locked = not all(ap.locked for ap in chosen.values())
        changes = {key: {"locked": locked} for key in chosen}
        self.attempt("Lock" if locked else "Unlock", lambda now: edits.update(now, changes))

    def attempt(self, text: str, edit: Callable[[Scenario], Scenario]) -> None:
        """Apply the edit as an undo step named `text`, or emit `refused` if it is invalid."""
        try:
            self.document.apply(text, edit(self.document.scenario))
        except ScenarioError as error:
            self._refuse(error)

    def match_the_seats(self) -> None:
        """Set the number of random UEs to the number of seats."""
        self.attempt("One person per seat", with_one_person_per_seat)

    def select_all(self) -> None:
        self.document.select(edits.all_keys(self.document.scenario))

    def delete(self) -> None:
        keys = self.document.selection
        self.attempt("Delete", lambda now: edits.remove(now, keys | edits.seats_at(now, keys)))

    def turn(self, by_deg: float) -> None:
        keys = self.to_move(self.document.selection)
        self.attempt("Turn", lambda now: edits.turned(now, keys, by_deg))

    def nudge(self, right: int, up: int) -> None:
        """Move the selection by that many steps of the snap grid."""
        step_m = self.snap_m or _NUDGE_M
        scenario = self.document.scenario
        self._move("Nudge", lambda at: edits.shifted(scenario, at, (right * step_m, up * step_m)))

    def align(self, axis: int, share: float) -> None:
        """Line the selection up in x (axis 0) or y (axis 1), at that share of its extent."""
        self._move("Align", lambda at: edits.aligned(at, axis, share))

    def distribute(self, axis: int) -> None:
        """Space the selection evenly in x (axis 0) or y (axis 1)."""
        self._move("Distribute", lambda at: edits.distributed(at, axis))

    def set_device_field(self, keys: Iterable[Key], name: str, value: Any) -> None:
        """Set one field of all those devices.

        Random UEs among them become listed ones. A bad value raises ScenarioError, for the form to
        show beside the field.
        """
        if name == "photometry":
            self.lamps.fit_by_name(value, set(keys))
            return
        scenario, renamed = edits.pin(self.document.scenario, self.points_m(keys))
        scenario = edits.update(scenario, {key: {name: value} for key in renamed.values()})
        if name == "id":
            renamed = {key: (key[0], str(value)) for key in renamed}
        selection = [renamed.get(key, key) for key in self.document.selection]
        self.document.apply("Edit properties", scenario, selection)

    def set_field(self, path: str, value: Any) -> None:
        """Set the scenario's field at a dotted path. A bad value raises ScenarioError.

        Another kind of traffic starts from typical values, since it needs a rate.
        """
        if path == "traffic.kind" and value != self.document.scenario.traffic.kind:
            path = "traffic"
            value = typical_traffic(value)
        self.document.apply(
            "Edit the room", edits.set_fields(self.document.scenario, {path: value})
        )

    def set_wall_reflectance(self, value: float | None) -> None:
        """Set the selected wall's own reflectance. A bad value raises ScenarioError."""
        if (number := self.document.wall) is not None:
            self.document.apply(
                "Edit a wall", with_wall_reflectance(self.document.scenario, number, value)
            )

    @property
    def is_walking(self) -> bool:
        """Whether the UEs move, and slots are long enough for that to be seen."""
        scenario = self.document.scenario
        return scenario.run.slot_ms >= edits.WALK_SLOT_MS and scenario.mobility.speed_m_per_s > 0

    def toggle_walk(self) -> None:
        """Switch walk mode on or off.

        It is an edit like any other, so that a saved file still gives the numbers on show.
        """
        if self.is_walking:
            self.attempt("Walk mode", lambda now: now.with_fields({"run.slot_ms": 1}))
        else:
            self.attempt("Walk mode", edits.walking)

    def duplicate(self) -> None:
        self._add_beside("Duplicate", self._selected_entries())

    def copy(self) -> None:
        """Put the selection on the clipboard, as JSON in the form of a scenario file."""
        if self.document.selection:
            content = {"version": 1, **self._selected_entries()}
            QGuiApplication.clipboard().setText(json.dumps(content, ensure_ascii=False))

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self) -> None:
        """Add the devices that the clipboard's JSON holds."""
        try:
            content = parse_json(QGuiApplication.clipboard().text())
            # Checked in the largest room, since they may come from a larger one than this.
            anywhere = {"width_m": MAX_ROOM_M, "depth_m": MAX_ROOM_M, "height_m": 100}
            devices = {kind: content.get(kind, []) for kind in NOUNS}
            known = {
                "version": 1,
                "room": anywhere,
                "luminaires": self.document.scenario.luminaires,
            }
            data = Scenario.from_dict(known | devices).to_dict()
        except (ScenarioError, AttributeError):
            self.refused.emit("The clipboard holds no lamps or devices.")
            return
        self._add_beside("Paste", {kind: data.get(kind, []) for kind in NOUNS})

    def _refuse(self, error: ScenarioError) -> None:
        self.refused.emit(blocked_path(error) or str(error))

    def _from_the_room(self, item: str) -> dict[str, float]:
        """Return the fields that a new item takes from the room that it is put in."""
        if item == "seat":
            return {"azimuth_deg": usual_azimuth_deg(self.document.scenario)}
        room = self.document.scenario.room
        like_its_walls = {"height_m": room.height_m, "reflectance": room.wall_reflectance}
        return like_its_walls if item == "wall" else {}

    def _selected_entries(self) -> dict[str, list[dict[str, Any]]]:
        """Return the selection as a scenario file would list it, with the seats of its desks."""
        chosen = self.to_move(self.document.selection)
        chosen |= edits.seats_at(self.document.scenario, chosen)
        scenario, renamed = edits.pin(self.document.scenario, self.points_m(chosen))
        data = scenario.to_dict()
        keys = set(renamed.values())
        return {kind: [d for d in data.get(kind, []) if (kind, d["id"]) in keys] for kind in NOUNS}

    def _add_lamp(self, at_m: Point) -> None:
        """Add a lamp like the last one, but with no more optical power than its light allows."""
        scenario = self.document.scenario
        model = lamps.next_lamp(scenario)
        lamp = lamps.with_fitting_power(scenario.luminaires, model)
        if self._add("Add lamp", {"aps": [dict(lamp) | {"x_m": at_m[0], "y_m": at_m[1]}]}):
            self.lamps.tell_of_powers([model], self.document.scenario.aps[-1:])

    def _add_desk(self, at_m: Point) -> None:
        """Add a desk with one seat."""
        desk = Desk(complex(*at_m), usual_azimuth_deg(self.document.scenario))
        try:
            scenario, keys = with_desks(self.document.scenario, [desk], desk.seats(1))
        except ScenarioError as error:
            self._refuse(error)
            return
        self.document.apply("Add desk", scenario, keys[:1])  # alone, it shows its handles

    def _add_beside(self, text: str, devices: Mapping[str, list[dict[str, Any]]]) -> None:
        """Add copies where their originals were, or diagonally aside if those spots are taken."""
        scenario = self.document.scenario
        entries = [entry for kind in devices.values() for entry in kind]
        if not entries:
            return
        for entry in devices.get("zones", ()):
            zone = Zone(**entry)
            entry.update(x_m=zone.x_m, y_m=zone.y_m)
        points_m = {("", str(n)): (e["x_m"], e["y_m"]) for n, e in enumerate(entries)}
        taken = set(self.points_m(edits.all_keys(scenario)).values())
        steps = [(n * x, n * y) for n in range(_COPY_STEPS) for x, y in ((1, -1), (-1, 1))]
        step_m = self.snap_m or _COPY_OFFSET_M
        for right, up in steps:
            moved = edits.shifted(scenario, points_m, (right * step_m, up * step_m))
            spots = [(round(x, 4), round(y, 4)) for x, y in moved.values()]
            if not taken.issuperset(spots):
                break
        for entry, spot_m in zip(entries, spots, strict=True):
            if entry.get("path"):
                entry["path"] = path_of_a_copy(scenario, Ue(**entry), spot_m)
            entry.update(x_m=spot_m[0], y_m=spot_m[1])
        self._add(text, devices)

    def _add(self, text: str, devices: Mapping[str, list[dict[str, Any]]]) -> bool:
        """Add and select the devices as one undo step, and return whether that was possible."""
        try:
            self.document.apply(text, *edits.add(self.document.scenario, devices))
        except ScenarioError as error:
            self._refuse(error)
            return False
        return True

    def _move(self, text: str, arrange: Callable[[dict[Key, Point]], dict[Key, Point]]) -> None:
        """Move the selection to the points that `arrange` makes of its present ones."""
        if points_m := self.points_m(self.to_move(self.document.selection)):
            scenario, renamed = edits.pin(self.document.scenario, points_m)
            moved = {renamed[key]: at for key, at in arrange(points_m).items()}
            try:
                self.document.apply(text, edits.place(scenario, moved), moved)
            except ScenarioError as error:
                self._refuse(error)
