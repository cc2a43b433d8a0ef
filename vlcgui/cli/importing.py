"""The commands `import` and `export`, for drawings (DXF) and for lists of devices (CSV, xlsx)."""

import math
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
from vlcgui.scenario.validation.embedding import read_luminaire

if TYPE_CHECKING:
    from vlcgui.readers.plans.sketch import Sketch
    from vlcgui.scenario.editing.importing.drawing import Taken
    from vlcgui.scenario.editing.importing.imported import Imported

_FLAGS_FOR_A_DRAWING = ("room_at", "layer", "lamp_layer", "widest_gap")
_FLAGS_FOR_A_LIST = ("column", "sheet")
_MOST_WALL_LAYERS_NAMED = 8  # in a message, which a drawing's many layers would swamp
_MOST_LAYERS_OFFERED = 30  # likewise, where the user has to choose one


def import_file(arguments: Namespace) -> None:
    """Make a scenario from a drawing or a list, and save it. This is the command `import`."""
    from vlcgui.scenario.editing.importing.products import all_fitted_with

    source = Path(arguments.table)
    is_drawing = source.suffix.lower() in (".dxf", ".dwg")
    _check_flags(arguments, source, is_drawing)
    check_replaceable([Path(arguments.out)])
    base = load_scenario(arguments.into) if arguments.into else None
    read = _from_a_drawing if is_drawing else _from_a_list
    luminaire = read_luminaire(Path(arguments.luminaire)) if arguments.luminaire else None
    with ProgressLine():
        imported = read(source, base, arguments)
    scenario, notes = all_fitted_with(luminaire, imported) if luminaire else imported
    save_scenario(scenario, arguments.out)
    remark(notes)
    if is_drawing:
        print(f"{arguments.out}: {_room_in_words(scenario)}")
    else:
        print(f"{arguments.out}: {len(scenario.aps)} APs and {len(scenario.ues)} UEs")


def export(arguments: Namespace) -> None:
    """Write the layout in the format that the suffix of --out names."""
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


def _check_flags(arguments: Namespace, source: Path, is_drawing: bool) -> None:
    """Refuse an --out that would replace the source, and flags for the other kind of file."""
    if Path(arguments.out).resolve() == source.resolve():
        kind = "drawing" if is_drawing else "list"
        raise VlcguiError(f"{source}: --out must not be the {kind} itself")
    other_kind = "a list" if is_drawing else "a DXF drawing"
    other_flags = _FLAGS_FOR_A_LIST if is_drawing else _FLAGS_FOR_A_DRAWING
    for name in other_flags:
        if getattr(arguments, name):
            raise VlcguiError(f"--{name.replace('_', '-')}: is only for {other_kind}")


def _room_in_words(scenario: Scenario) -> str:
    from vlcgui.scenario.floor import outline_of

    room = scenario.room
    things = (counted(len(scenario.obstacles), "obstacle"), counted(len(scenario.aps), "AP"))
    return (
        f"{outline_of(room).area:.1f} m² within {room.width_m:g} × {room.depth_m:g} m, "
        f"with {listed(things)}"
    )


def _from_a_list(path: Path, base: Scenario | None, arguments: Namespace) -> "Imported":
    """Return `base`, or else a default scenario, with the list's devices, and notes on that."""
    from vlcgui.scenario.editing.importing.device_list import import_devices

    columns = {}
    for text in arguments.column:
        if "=" not in text:
            raise VlcguiError(f'--column {text}: must be MEANING=HEADING, such as x="Pos 1" or x=2')
        meaning, _, heading = text.partition("=")
        columns[meaning.strip().lower()] = heading.strip()
    return import_devices(
        path,
        base or Scenario(aps=()),
        Choices(columns, arguments.units or "", arguments.sheet or ""),
    )


def _from_a_drawing(path: Path, base: Scenario | None, arguments: Namespace) -> "Imported":
    """Return `base`, or else an empty office, with the drawing's room, and notes on that."""
    from vlcgui.readers.plans.dxf.reader import read_dxf
    from vlcgui.readers.plans.layer_names import Holds
    from vlcgui.scenario.editing.importing.drawing import with_drawing

    sketch = read_dxf(path)
    try:
        taken = _what_to_take(sketch, base, arguments)
        found = with_drawing(base or NewRoom(people=0).scenario(), sketch, taken)
    except ScenarioError as error:
        raise naming_source(path, error) from None
    assumed = []
    if not arguments.layer:
        layers = listed(taken.wall_layers, _MOST_WALL_LAYERS_NAMED)
        assumed.append(f"The walls were taken from the layers {layers}; --layer names others.")
    if not arguments.room_at:
        assumed.append("This is the largest room; --room-at=X,Y chooses another.")
    if not arguments.lamp_layer and (lit := sketch.named_as(Holds.LAMPS)):
        assumed.append(f"No lamps were taken; --lamp-layer takes them, such as from {lit[0]}.")
    if base is None:
        height_m = found.scenario.room.height_m
        assumed.append(
            f"A plan has no height or surfaces: they are an office's, {height_m:g} m high."
        )
    found.notes[:0] = assumed
    return found


def _what_to_take(sketch: "Sketch", base: Scenario | None, arguments: Namespace) -> "Taken":
    """Return the unit, the layers and the room that the flags choose, or else the likely ones."""
    from vlcgui.readers.plans.rooms.plan import plan_of
    from vlcgui.readers.plans.rooms.search import Wishes, room_at
    from vlcgui.readers.plans.wall_layers import likely_walls
    from vlcgui.scenario.editing.importing.drawing import Taken

    if not 0 <= (arguments.widest_gap or 0) < math.inf:
        raise VlcguiError("--widest-gap: must be a width in metres, of 0 or more")
    unit_m = METRES_IN[arguments.units] if arguments.units else _sure_unit_m(sketch, base)
    walls = _layers_called(arguments.layer, sketch) or likely_walls(sketch, unit_m)
    lamps = _layers_called(arguments.lamp_layer, sketch)
    point_m = np.multiply(arguments.room_at, unit_m) if arguments.room_at else None
    found = room_at(plan_of(sketch, walls, unit_m), point_m, Wishes(widest_m=arguments.widest_gap))
    if found.room:
        return Taken(unit_m, walls, found.room, lamps, found.closed, found.left_open)
    where = "around {:g}, {:g}".format(*arguments.room_at) if arguments.room_at else "anywhere"
    widest_m = math.ceil(10 * max((gap.width_m for gap in found.left_open), default=0)) / 10
    closing = f"--widest-gap {widest_m:g}, " if widest_m else ""
    problem = (
        f"there is no closed room {where} on the layers {listed(walls, _MOST_WALL_LAYERS_NAMED)}. "
        f"Try {closing}another --layer or other --units (the drawing is now "
        f"{sketch.size_in(unit_m)}), or trace the room in the window."
    )
    raise ScenarioError(" ".join([problem, *sketch.notes]))


def _sure_unit_m(sketch: "Sketch", base: Scenario | None) -> float:
    """Return the unit in which `base` took this drawing, or the stated one unless in doubt."""
    from vlcgui.readers.plans.units import unit_opinion
    from vlcgui.scenario.editing.importing.drawing import came_from

    if base and base.drawing and came_from(base.drawing, sketch):
        return base.drawing.unit_m
    opinion = unit_opinion(sketch)
    if not opinion.doubt:
        return METRES_IN[sketch.stated_unit]
    likely = ""
    if unit := opinion.proposed:
        likely = f" In {UNIT_NAMES[unit]} it would be {sketch.size_in(METRES_IN[unit])}."
    raise ScenarioError(
        f"the drawing {opinion.doubt}.{likely} Give its unit with --units: {', '.join(METRES_IN)}"
    )


def _layers_called(texts: list[str], sketch: "Sketch") -> list[str]:
    return list(dict.fromkeys(name for text in texts for name in _layers_named(text, sketch)))


def _layers_named(text: str, sketch: "Sketch") -> list[str]:
    """Return the layers of that name, in upper or lower case.

    If there is none, it returns those that have that name after the prefix of an external
    reference.
    """
    exact = [name for name in sketch.layers if name.casefold() == text.casefold()]
    bound = [
        name
        for name in sketch.layers
        if name.casefold().endswith((f"${text}".casefold(), f"|{text}".casefold()))
    ]
    if not (exact or bound):
        offered = listed(sketch.layers, _MOST_LAYERS_OFFERED)
        raise ScenarioError(f'there is no layer "{text}" with lines; there are {offered}')
    return exact or bound
