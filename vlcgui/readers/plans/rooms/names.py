"""A room's name, from the texts that a drawing has in it."""

import re
from collections import Counter

import shapely

from vlcgui.readers.plans.layer_names import Holds, held_by, words_of
from vlcgui.readers.plans.sketch import Label, Sketch

_LONGEST = 40  # letters; a longer text is a remark
_MOST_REPEATS = 2  # a text that stands in a room more often marks its lamps or its desks
_ROOM_WORDS = re.compile(r"room|raum|area|space|spac|zone|piece|local|recinto|ruimte|name|房|室")
_OTHER_THINGS = {Holds.FURNITURE, Holds.LAMPS, Holds.DOORS, Holds.GLASS, Holds.COLUMNS}
_OTHER_WORDS = re.compile(r"vlc|dim.*|grid|.*achsen?|axis|.*massung|door|lite|lamps?|furn|elec.*")
_MEASURE = re.compile(
    r"""\d\s*(m2|m²|m\^2|qm|sqm|㎡|平方米|sq\.?\s?(ft|m)|sf|ft²|[mc]?m|lx|w)(?!\w)
    | \d\s*['"’”] | \d\s*[x×]\s*\d | = | [+±]\s*\d | \d:\d | ^(up|dn|down|typ\.?)$""",
    re.IGNORECASE | re.VERBOSE,
)
_AREA_AT_THE_END = re.compile(
    r"(^|[\s,(–-]*\s)\(?(\w\s*[=:]\s*)?[\d.,]+\s*(m2|m²|qm|㎡|sf)\)?$", re.I
)
_WORD = re.compile(r"[^\W\d_]{2}")
_ROOM_NUMBER = re.compile(r"[^\W\d_]?[-. ]?\d{1,3}([-./]\d{1,3})*[a-zA-Z]?")


def name_of(outline: shapely.Polygon, sketch: Sketch, unit_m: float) -> str:
    """Return the likeliest name of the room with that outline in metres, or an empty text.

    A word goes before a number, a layer of rooms before another, and large letters before small.
    """
    places_m = [label.at * unit_m for label in sketch.labels]
    is_inside = shapely.intersects(outline, shapely.points(places_m)) if places_m else ()
    inside = [label for label, is_in in zip(sketch.labels, is_inside, strict=True) if is_in]
    repeats = Counter(label.text for label in inside)
    middle = outline.centroid
    ranked = []
    for label in inside:
        name = name_in(label)
        is_of_rooms = any(map(_ROOM_WORDS.search, words_of(label.layer)))
        is_a_word = bool(_WORD.search(name))
        is_a_number = _ROOM_NUMBER.fullmatch(name) and (is_of_rooms or name[:1].isalpha())
        if repeats[label.text] <= _MOST_REPEATS and (is_a_word or (is_a_number and len(name) > 2)):
            away_m = middle.distance(shapely.Point(label.at * unit_m))
            ranked.append(
                (not is_a_word, not is_of_rooms, -float(f"{label.height:.2g}"), away_m, name)
            )
    return min(ranked)[-1] if ranked else ""


def name_in(label: Label) -> str:
    """Return a label's lines that could be a name, as one. It is empty if there are none."""
    words = words_of(label.layer)
    if held_by(label.layer) in _OTHER_THINGS or any(map(_OTHER_WORDS.fullmatch, words)):
        return ""
    lines = (_AREA_AT_THE_END.sub("", line.strip()) for line in label.text.splitlines())
    name = " ".join(" ".join(line for line in lines if not _MEASURE.search(line)).split())
    return name if len(name) <= _LONGEST and name.isprintable() else ""
