"""The commands that bring other people's files in, and write the layout for them."""

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from vlcgui._errors import ScenarioError, VlcguiError
from vlcgui._files import check_replaceable
from vlcgui._wording import counted, listed
from vlcgui.cli.given import scenario_of
from vlcgui.cli.progress import ProgressLine
from vlcgui.cli.terminal import remark
from vlcgui.readers.lengths import METRES_IN, UNIT_NAMES
from vlcgui.readers.lists.table import Choices
from vlcgui.readers.text_files import naming_source
from vlcgui.scenario.editing.new_room import NewRoom
from vlcgui.scenario.file import load_scenario, save_scenario
from vlcgui.scenario.model import Scenario

if TYPE_CHECKING:
    from vlcgui.readers.plans.sketch import Sketch
    from vlcgui.scenario.editing.importing.imported import Imported

_ONLY_FOR = {
    True: ("room_at", "layer", "lamp_layer"),
    False: ("column", "sheet"),
}  # by: is a drawing


def import_file(arguments: Namespace) -> None:
    source = Path(arguments.table)
    is_drawing = source.suffix.lower() in (".dxf", ".dwg")
    if Path(arguments.out).resolve() == source.resolve():
        raise VlcguiError(
            f"{source}: --out must not be the {'drawing' if is_drawing else 'list'} itself"
        )
    for name in (each for each in _ONLY_FOR[not is_drawing] if getattr(arguments, each)):
        raise VlcguiError(
            f"--{name.replace('_', '-')}: is only for {'a list' if is_drawing else 'a DXF drawing'}"
        )
    check_replaceable([Path(arguments.out)])
    base = load_scenario(arguments.into) if arguments.into else None
    with ProgressLine():
        scenario, notes = (_drawing if is_drawing else _list)(source, base, arguments)
    save_scenario(scenario, arguments.out)
    remark(notes)
    if is_drawing:
        from vlcgui.scenario.floor import outline_of

        room = scenario.room
        things = (counted(len(scenario.obstacles), "obstacle"), counted(len(scenario.aps), "AP"))
        print(
            f"{arguments.out}: {outline_of(room).area:.1f} m² within {room.width_m:g} "
            f"× {room.depth_m:g} m, with {listed(things)}"
        )
    else:
        print(f"{arguments.out}: {len(scenario.aps)} APs and {len(scenario.ues)} UEs")


def export(arguments: Namespace) -> None:
    scenario = scenario_of(arguments)
    path = Path(arguments.out)
    check_replaceable([path])
    if path.suffix.lower() == ".dxf":
        from vlcgui.export.dxf import write_dxf

        write_dxf(path, scenario)
    elif path.suffix.lower() in (".csv", ".xlsx"):
        from vlcgui.export.device_lists import write_devices

        write_devices(path, scenario)
    else:
        raise VlcguiError(f"{path}: must end in .dxf, .csv or .xlsx")


def _list(path: Path, base: Scenario | None, arguments: Namespace) -> "Imported":
    from vlcgui.scenario.editing.importing.device_list import import_devices

    for text in (each for each in arguments.column if "=" not in each):
        raise VlcguiError(f'--column {text}: must be MEANING=HEADING, such as x="Pos 1" or x=2')
    columns = {
        name.strip().lower(): text.strip()
        for name, _, text in (each.partition("=") for each in arguments.column)
    }
    return import_devices(
        path,
        base or Scenario(aps=()),
        Choices(columns, arguments.units or "", arguments.sheet or ""),
    )


def _drawing(path: Path, base: Scenario | None, arguments: Namespace) -> "Imported":
    from vlcgui.readers.plans.dxf import read_dxf
    from vlcgui.readers.plans.rooms import WIDEST_DOORWAY_M, room_at
    from vlcgui.scenario.editing.importing.drawing import Taken, with_drawing

    sketch = read_dxf(path)
    try:
        unit_m = METRES_IN[arguments.units or _stated_unit(sketch)]
        walls = [
            name for text in arguments.layer for name in _layers_called(text, sketch)
        ] or sketch.likely_walls
        lamps = _layers_called(arguments.lamp_layer, sketch)[0] if arguments.lamp_layer else ""
        point_m = np.multiply(arguments.room_at, unit_m) if arguments.room_at else None
        if (room := room_at(*sketch.walls_and_others_m(walls, unit_m), point_m)) is None:
            where = (
                "around {:g}, {:g}".format(*arguments.room_at) if arguments.room_at else "anywhere"
            )
            raise ScenarioError(
                f"there is no closed room {where} on the layers {listed(walls, 8)}, even "
                f"with doorways of {WIDEST_DOORWAY_M:g} m shut. "
                f"Try another --layer or other --units (the drawing is now "
                f"{sketch.size_in(unit_m)}), or trace the room in the window"
            )
        found = with_drawing(
            base or NewRoom(people=0).scenario(), sketch, Taken(unit_m, walls, room, lamps)
        )
    except ScenarioError as error:
        raise naming_source(path, error) from None
    found.notes[:0] = [
        *[f"The walls were taken from the layers {listed(walls, 8)}; --layer names others."]
        * (not arguments.layer),
        *["This is the largest room; --room-at=X,Y chooses another."] * (not arguments.room_at),
        *[
            f"A plan has no height or surfaces: they are an office's, "
            f"{found.scenario.room.height_m:g} m high."
        ]
        * (base is None),
    ]
    return found


def _stated_unit(sketch: "Sketch") -> str:
    stated = sketch.stated_unit
    proposed = sketch.proposed_unit
    if stated and stated == proposed:
        return stated
    problem = (
        f"says that it is in {UNIT_NAMES[stated]}, which would make "
        f"it {sketch.size_in(METRES_IN[stated])}"
        if stated
        else "states no unit"
    )
    likely = (
        f" In {UNIT_NAMES[proposed]} it would be {sketch.size_in(METRES_IN[proposed])}."
        if proposed
        else ""
    )
    raise ScenarioError(
        f"the drawing {problem}.{likely} Give its unit with --units: {', '.join(METRES_IN)}"
    )


def _layers_called(text: str, sketch: "Sketch") -> list[str]:
    """In any case; or without the name of the drawing that they were bound from."""
    exact = [name for name in sketch.layers if name.casefold() == text.casefold()]
    bound = [
        name
        for name in sketch.layers
        if name.casefold().endswith((f"${text}".casefold(), f"|{text}".casefold()))
    ]
    if not (exact or bound):
        raise ScenarioError(
            f'there is no layer "{text}" with lines; there are {listed(sketch.layers, 30)}'
        )
    return exact or bound
