"""A UE's timeline: a block of lanes for each scheme, on the same scales."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from vlcgui.drawing.colours import CROSS_COLOUR, DASHED, LIGHT_COLOUR, RADIO_COLOUR, Theme
from vlcgui.drawing.shapes import (
    Area,
    Drawing,
    Label,
    Line,
    Marker,
    Shape,
    rectangle,
    shortened,
)
from vlcgui.drawing.timeline import lanes
from vlcgui.drawing.timeline.lanes import SMALL_PX
from vlcgui.drawing.timeline.strip import Strip, round_step
from vlcgui.drawing.timeline.words import totals_in_words, traffic_of
from vlcgui.schemes.registry import title_of

if TYPE_CHECKING:
    from vlcgui.simulation.metrics.history import Track

TITLES_PX = 62  # on the left, for the lanes' titles
_NUMBERS_PX = 38  # before each block, for its numbers and its lamps' names
_RIGHT_PX = 18  # for half of the last time's text
_HEAD_PX = 28  # above a block, for its title and the handovers' marks
_AXIS_PX = 20
_KEY_PX = 16
_LANE_GAP_PX = 4
_LEAST_BLOCK = (440, 150)  # pixels; rather than go below that, the drawing grows
_WIDE = 2.2  # the ratio of width to height from which blocks stand side by side
_TICK_PX = 70  # at least, from time to time on the axis
_LETTER_EM = 0.62  # a letter's mean width, by which the key is spaced
_GAP_COLOUR = "#CC79A7"  # one more of the hues that colour-blind eyes can tell apart
_GAP_ALPHA = 0.4
_SNAP_PX = 4  # a click this near a handover or a late frame goes to its very slot


class _Lane(NamedTuple):
    title: str
    unit: str
    weight: float  # of the block's height


_RATE = _Lane("Rate", "Mbit/s", 3)
_SERVERS = _Lane("Served by", "", 4)
_QUEUE = _Lane("Queue", "wait, ms", 2)
_SHADOW = _Lane("Shadow", "of its light", 1.2)


def blocks_of(tracks: Sequence["Track"], width: float, height: float) -> list[Strip]:
    """Return the rectangle that each track's lanes fill: side by side, or else stacked."""
    count = len(tracks)
    least_width, least_height = _LEAST_BLOCK
    is_wide = width >= _WIDE * height and width >= TITLES_PX + count * least_width
    columns = count if is_wide else 1
    across = max(least_width, (width - TITLES_PX) / columns)
    down = max(least_height, (height - _KEY_PX) / (count // columns))
    return [
        Strip(
            left=TITLES_PX + n % columns * across + _NUMBERS_PX,
            top=n // columns * down + _HEAD_PX,
            width=across - _NUMBERS_PX - _RIGHT_PX,
            height=down - _HEAD_PX - _AXIS_PX,
            slot_count=tracks[0].scenario.run.slots,
        )
        for n in range(count)
    ]


def slot_near(track: "Track", block: Strip, x: float, others: Sequence["Track"] = ()) -> int:
    """Return the slot that tells most at that x: of a handover, a late frame, or else any data.

    Within a handover's gap, it is one in which the UE gets data in one of the `others`.
    """
    slot = block.slot_at(x)
    for events in filter(len, (track.handover_slots, track.late_slots)):
        nearest = int(events[abs(events - slot).argmin()])
        if abs(block.x_of(nearest + 0.5) - x) <= _SNAP_PX:
            is_a_handover = nearest in track.handover_slots
            return track.contrast_after(nearest, others) if is_a_handover else nearest
    return track.served_slot_near(slot)


def timeline_drawing(
    tracks: Sequence["Track"], slot: int | None, theme: Theme, width: float, height: float
) -> Drawing:
    """Return one UE's tracks, with a playhead at `slot` if that is given."""
    blocks = blocks_of(tracks, width, height)
    top_mbps = lanes.top_rate_mbps(tracks)
    rows = lanes.server_rows(tracks)
    shapes: list[Shape] = []
    for track, block in zip(tracks, blocks, strict=True):
        strips = _strips(track, block)
        for lane, strip in strips.items():
            shapes.append(Area(rectangle(*strip[:4]), theme.panel))
            if block.left == blocks[0].left:
                shapes += _lane_title(lane, strip, theme)
        shapes += _time_axis(track, block, theme)
        if rings := block.runs(track.edges, track.bins["gap_slots"] > 0):
            shapes.append(Area(rings, _GAP_COLOUR, _GAP_ALPHA))
        shapes += lanes.rate_lane(track, strips[_RATE], top_mbps, theme)
        shapes += lanes.server_lane(track, strips[_SERVERS], rows, theme)
        if _QUEUE in strips:
            shapes += lanes.queue_lane(track, strips[_QUEUE], theme)
        if _SHADOW in strips:
            shapes += lanes.shadow_lane(track, strips[_SHADOW], theme)
        shapes += _head(track, block, theme)
        if slot is not None:
            x = block.x_of(slot + 0.5)
            shapes.append(Line((x, block.top - 2), (x, block.bottom + 2), theme.ink, width=1.6))
    bottom = blocks[-1].bottom + _AXIS_PX + _KEY_PX
    shapes += _key(tracks, blocks[0].left, bottom - _KEY_PX / 2, theme)
    return Drawing(blocks[-1].right + _RIGHT_PX, bottom, shapes)


def _strips(track: "Track", block: Strip) -> dict[_Lane, Strip]:
    """Return the place of each lane that has anything to tell."""
    shown = [_RATE, _SERVERS]
    if traffic_of(track).kind != "full":
        shown.append(_QUEUE)
    if track.has_shadows:
        shown.append(_SHADOW)
    unit = (block.height - _LANE_GAP_PX * (len(shown) - 1)) / sum(lane.weight for lane in shown)
    strips = {}
    top = block.top
    for lane in shown:
        strips[lane] = block._replace(top=top, height=lane.weight * unit)
        top += lane.weight * unit + _LANE_GAP_PX
    return strips


def _lane_title(lane: _Lane, strip: Strip, theme: Theme) -> Iterator[Label]:
    """Yield a lane's title, and its unit below if there is room."""
    has_unit = lane.unit and strip.height >= 2 * SMALL_PX
    rise = 6 if has_unit else 0
    yield Label((4, strip.middle - rise), lane.title, theme.ink, align=0)
    if has_unit:
        yield Label((4, strip.middle + rise), lane.unit, theme.faint, size=SMALL_PX, align=0)


def _time_axis(track: "Track", block: Strip, theme: Theme) -> Iterator[Shape]:
    """Yield a line and a text at round times: in seconds, or in ms for a short snapshot."""
    slot_ms = track.scenario.run.slot_ms
    length_ms = block.slot_count * slot_ms
    step_ms = round_step(length_ms * _TICK_PX / block.width)
    for number in range(int(length_ms / step_ms + 1e-9) + 1):
        time_ms = number * step_ms
        x = block.x_of(time_ms / slot_ms)
        text = f"{time_ms / 1000:g} s" if length_ms >= 1000 else f"{time_ms:g} ms"
        yield Line((x, block.top), (x, block.bottom + 3), theme.rule, alpha=0.6)
        yield Label((x, block.bottom + 10), text, theme.faint, size=SMALL_PX)


def _head(track: "Track", block: Strip, theme: Theme) -> Iterator[Shape]:
    """Yield a block's title and totals, and a mark above each bin with a handover."""
    y = block.top - _HEAD_PX + 10
    ue_id = shortened(track.scenario.ue_ids[track.ue])
    title = f"{ue_id} · {shortened(title_of(track.scheme.name), 26)}"
    totals = totals_in_words(track)
    yield Label((block.left, y), title, theme.ink, size=12, align=0, is_bold=True)
    room_px = block.width - _LETTER_EM * 12 * (len(title) + 2)
    size = max(7, min(11, int(room_px / (0.55 * len(totals)))))
    yield Label((block.right, y), totals, theme.ink, size=size, align=1)
    for slot in track.handover_slots.tolist():
        yield _handover_mark(block.x_of(slot + 0.5), block.top - 5, theme)


def _handover_mark(x: float, y: float, theme: Theme) -> Marker:
    return Marker((x, y), "diamond", radius=3, fill=_GAP_COLOUR, edge=theme.ink)


def _key(tracks: Sequence["Track"], x: float, y: float, theme: Theme) -> Iterator[Shape]:
    """Yield the key to the colours and marks that these tracks can have."""
    has_frames = traffic_of(tracks[0]).kind != "full"
    has_handovers = any(track.bins["handovers"].any() for track in tracks)
    has_gaps = any(track.bins["gap_slots"].any() for track in tracks)
    swatches = [
        ("Light (paler: less)", LIGHT_COLOUR, 1.0, True),
        ("WiFi", RADIO_COLOUR, 1.0, bool(tracks[0].scenario.radios)),
        ("Wait", theme.accent, 0.6, has_frames),
        ("Late frames", CROSS_COLOUR, 1.0, has_frames),
        ("Gap", _GAP_COLOUR, _GAP_ALPHA, has_gaps),
    ]
    x = min(x, TITLES_PX)
    for text, colour, alpha, is_shown in swatches:
        if is_shown:
            yield Area(rectangle(x, y - 4, 12, 8), colour, alpha)
            yield _key_text(x, y, text, theme)
            x += _key_width(text)
    if has_handovers:
        yield _handover_mark(x + 6, y, theme)
        yield _key_text(x, y, "Handover", theme)
        x += _key_width("Handover")
    if has_frames:
        yield Line((x, y), (x + 13, y), theme.ink, dashes=DASHED)
        yield _key_text(x, y, "Demand, deadline", theme)


def _key_text(x: float, y: float, text: str, theme: Theme) -> Label:
    return Label((x + 16, y), text, theme.faint, size=SMALL_PX, align=0)


def _key_width(text: str) -> float:
    return 26 + _LETTER_EM * SMALL_PX * len(text)
