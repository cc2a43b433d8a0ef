"""The attributes in which a lamp of our own DXF export carries its size, watts and price."""

from collections.abc import Iterable, Iterator
from typing import Any

from vlcgui.readers.photometry.datasheet import stated_number
from vlcgui.readers.plans.sketch import TaggedLamp

LAMP_BLOCK = "VLC-LAMP"
# Their units are those in their names, whatever the drawing's is. An empty one is not known.
SIZE_TAGS = ("SIZE_C0_M", "SIZE_C90_M")
INPUT_TAG = "INPUT_W"
PRICE_TAG = "PRICE"


def tagged_lamps(entities: Iterable[Any]) -> Iterator[TaggedLamp]:
    """Yield the lamps among the entities that have those attributes."""
    for each in entities:
        if each.dxftype() != "INSERT" or each.dxf.get("name", "").upper() != LAMP_BLOCK:
            continue
        texts = {tag.dxf.get("tag", "").upper(): tag.dxf.get("text", "") for tag in each.attribs}
        if not texts:
            continue
        numbers = {tag: stated_number(text) for tag, text in texts.items() if text.strip()}
        size_m = tuple(numbers[tag] for tag in SIZE_TAGS if tag in numbers)
        fields = {
            "size_m": size_m or None,
            "input_w": numbers.get(INPUT_TAG),
            "price": numbers.get(PRICE_TAG),
            "azimuth_deg": each.dxf.rotation,
        }
        yield TaggedLamp((each.dxf.insert.x, each.dxf.insert.y), fields)
