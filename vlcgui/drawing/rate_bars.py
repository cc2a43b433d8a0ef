"""Each UE's rate in this slot, beside its proportional-fair average."""

import math

from vlcgui.drawing.colours import RADIO_COLOUR, Theme
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Area, Drawing, Label, Line, Shape, rectangle, shortened
from vlcgui.drawing.timeline.strip import round_step

_LEFT = 50  # pixels, for the axis's numbers and its title
_TOP = 24  # pixels, for the legend
_BOTTOM = 40  # pixels, for the UEs' names
_LEAST_PITCH = 4  # pixels from bar to bar; rather than go below it, the drawing grows
_LEAST_PITCH_FOR_NAMES = 9  # closer names would be too small to read


def rates_drawing(scene: Scene, theme: Theme, width: float, height: float) -> Drawing:
    """Return a bar for each UE's rate, and a dash at its PF average.

    Until the step that finds the rates, there are no bars, and the averages are from before the
    slot.
    """
    if scene.frame is None or not scene.ue_keys:
        return Drawing(width, height)
    record = scene.frame.record
    rates = scene.rates_mbps
    averages = record.average_mbps if rates is None else record.next_average_mbps
    pitch = min(64, max(_LEAST_PITCH, (width - _LEFT - 6) / len(scene.ue_keys)))
    right = _LEFT + pitch * len(scene.ue_keys)
    base = max(height, 120) - _BOTTOM
    highest = max(record.received.rate_mbps.max(), averages.max(), 1e-6)
    tick = round_step(highest / 4)
    ticks = math.ceil(highest / tick)
    px_per_mbps = (base - _TOP) / (ticks * tick)
    bars = "Bars come at the last step." if rates is None else "Bars: this slot."
    radio_mbps = None if rates is None else record.delivery.radio_mbps
    if radio_mbps is not None:
        bars = "Bars: this slot; outlined, by WiFi."
    shapes: list[Shape] = [
        Label((9, (_TOP + base) / 2), "Rate (Mbit/s)", theme.ink, is_upright=False),
        Label(
            (_LEFT, 10), f"{bars}  Dashes: the PF average.", colour=theme.faint, size=10, align=0
        ),
    ]
    for n in range(ticks + 1):
        y = base - n * tick * px_per_mbps
        shapes.append(Line((_LEFT, y), (right, y), theme.rule))
        shapes.append(Label((_LEFT - 4, y), f"{n * tick:g}", colour=theme.ink, size=10, align=1))
    for ue, key in enumerate(scene.ue_keys):
        x = _LEFT + ue * pitch
        shapes.append(Area(rectangle(x, _TOP, pitch, base + _BOTTOM - 2 - _TOP), key=key))
        tall = record.delivery.light_mbps[ue] * px_per_mbps
        if radio_mbps is not None and radio_mbps[ue]:
            more = radio_mbps[ue] * px_per_mbps
            bar = rectangle(x + pitch * 0.15, base - tall - more, pitch * 0.7, more)
            shapes.append(Area(bar, RADIO_COLOUR, edge=theme.ink))
        if rates is not None and (style := scene.style_of(key)):
            shapes.append(
                Area(rectangle(x + pitch * 0.15, base - tall, pitch * 0.7, tall), style[0])
            )
        y = base - averages[ue] * px_per_mbps
        shapes.append(Line((x + 1, y), (x + pitch - 1, y), colour=theme.ink, width=2))
        name = shortened(key[1], 6)
        if pitch >= _LEAST_PITCH_FOR_NAMES:
            size = min(10, int(pitch))
            shapes.append(
                Label(
                    (x + pitch / 2, base + 4),
                    name,
                    colour=theme.ink,
                    size=size,
                    align=1,
                    is_upright=False,
                )
            )
    if pitch < _LEAST_PITCH_FOR_NAMES:
        ends = (
            f"UEs, from {shortened(scene.ue_keys[0][1], 12)} to "
            f"{shortened(scene.ue_keys[-1][1], 12)}"
        )
        shapes.append(Label(((_LEFT + right) / 2, base + 14), ends, theme.ink))
    return Drawing(max(width, right + 6), base + _BOTTOM, shapes)
