"""The lanes of a timeline: the rate, who serves, the queue, and the shadow."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from vlcgui._arrays import NONE, Floats
from vlcgui.drawing.colours import CROSS_COLOUR, DASHED, LIGHT_COLOUR, RADIO_COLOUR, Theme
from vlcgui.drawing.shapes import Area, Label, Line, Shape, shortened, text_width
from vlcgui.drawing.timeline.strip import Strip, round_step
from vlcgui.drawing.timeline.words import traffic_of
from vlcgui.scenario.traffic import deadline_ms

if TYPE_CHECKING:
    from vlcgui.simulation.metrics.history import Track

SMALL_PX = 10  # the size of the axes' numbers and of the key
_LEAST_NAME_PX = 8  # smaller names could not be read
_MOST_ROWS = 24  # of lamps and radios; those that brought least share one more
_MOST_ROW_PX = 16
_SHADES = 4  # of a row's colour, by its share of the data
_PALEST_ALPHA = 0.3  # so that the least share still shows
_LEAST_SHARE = 1e-3  # of the unnamed servers; less is rounding
_HEADROOM = 1.3  # above the deadline, where the late frames are marked


def top_rate_mbps(tracks: Sequence["Track"]) -> float:
    """Return a round rate that no bin of these tracks exceeds, nor what they ask for."""
    peaks_mbps = [(each.light_mbps + each.radio_mbps).max(initial=0) for each in tracks]
    highest_mbps = max(*peaks_mbps, 1.1 * wanted_mbps(tracks[0])) or 1
    step_mbps = round_step(highest_mbps / 8)
    return math.ceil(highest_mbps / step_mbps) * step_mbps


def wanted_mbps(track: "Track") -> float:
    """Return the mean rate that a UE's frames ask for, or 0 for full traffic."""
    traffic = traffic_of(track)
    return 0 if traffic.kind == "full" else traffic.rate_mbps or 0


def rate_lane(track: "Track", strip: Strip, top_mbps: float, theme: Theme) -> Iterator[Shape]:
    """Yield the light's rate, with WiFi's on top of it, and a line at the rate asked for."""
    light = track.light_mbps / top_mbps
    if track.radio_mbps.any():
        yield Area(strip.steps(track.edges, light + track.radio_mbps / top_mbps), RADIO_COLOUR)
    yield Area(strip.steps(track.edges, light), LIGHT_COLOUR)
    if wanted := wanted_mbps(track):
        yield _level(strip, wanted / top_mbps, theme)
    yield _number(strip, strip.top + 4, f"{top_mbps:g}", theme)
    yield _number(strip, strip.bottom - 4, "0", theme)


def server_rows(tracks: Sequence["Track"]) -> list[int]:
    """Return the servers that get a row, the same for all tracks. NONE stands for the others.

    Lamps stand in the order in which they serve, so that a walk is a staircase. Radios follow.
    """
    shares = np.sum([track.server_shares() for track in tracks], axis=0)
    totals = shares.sum(axis=1)
    lamp_count = len(tracks[0].scenario.aps)
    used = np.flatnonzero(totals).tolist()
    kept = sorted(used, key=lambda server: (server < lamp_count, -totals[server]))[:_MOST_ROWS]
    rows = sorted(kept, key=lambda server: (server >= lamp_count, shares[server].nonzero()[0][0]))
    has_others = any((_rest(track, rows) > 0).any() for track in tracks)
    return [*rows, NONE] if has_others else rows


def server_lane(track: "Track", strip: Strip, rows: list[int], theme: Theme) -> Iterator[Shape]:
    """Yield a row for each lamp or radio, which is darker where it brings more of the data."""
    shares = track.server_shares()
    ids = track.server_ids
    pitch = min(_MOST_ROW_PX, strip.height / max(1, len(rows)))
    top = strip.middle - pitch * len(rows) / 2
    names: list[Label] = []
    for number, server in enumerate(rows):
        row = strip._replace(top=top + (number + 0.08) * pitch, height=0.84 * pitch)
        own = _rest(track, rows) if server == NONE else shares[server]
        colour = RADIO_COLOUR if server >= len(track.scenario.aps) else LIGHT_COLOUR
        shades = np.ceil(own * _SHADES).clip(max=_SHADES)
        for shade in np.unique(shades[shades > 0]).tolist():
            alpha = _PALEST_ALPHA + (1 - _PALEST_ALPHA) * (shade - 1) / (_SHADES - 1)
            yield Area(row.runs(track.edges, shades == shade), colour, alpha)
        name = "others" if server == NONE else shortened(ids[server], 6)
        if pitch >= _LEAST_NAME_PX:
            yield _number(strip, row.middle, name, theme)._replace(size=min(SMALL_PX, int(pitch)))
        elif own.any():
            _add_name(names, name, row, int(track.edges[own.nonzero()[0][0]]), theme)
    yield from names


def queue_lane(track: "Track", strip: Strip, theme: Theme) -> Iterator[Shape]:
    """Yield the wait of the oldest frame, the deadline, and above that the late frames."""
    allowed_ms = deadline_ms(traffic_of(track))
    waits = track.bins["wait_ms"].astype(float) / (_HEADROOM * allowed_ms)
    yield Area(strip.steps(track.edges, waits), theme.accent, 0.6)
    yield _level(strip, 1 / _HEADROOM, theme)
    above = strip._replace(height=strip.height * (1 - 1 / _HEADROOM))
    if rings := above.runs(track.edges, track.bins["late_frames"] > 0):
        yield Area(rings, CROSS_COLOUR)
    yield _number(strip, strip.y_of(1 / _HEADROOM), f"{allowed_ms:g}", theme)


def shadow_lane(track: "Track", strip: Strip, theme: Theme) -> Iterator[Shape]:
    """Yield the share of the direct light that is blocked."""
    yield Area(strip.steps(track.edges, track.bins["shadow_share"].astype(float)), theme.faint)
    yield _number(strip, strip.top + 4, "100", theme)


def _rest(track: "Track", rows: list[int]) -> Floats:
    """Return each bin's share of the data that came from servers without a row."""
    has_data = track.light_mbps + track.radio_mbps > 0
    rest = has_data - track.server_shares()[[row for row in rows if row != NONE]].sum(axis=0)
    return np.where(rest > _LEAST_SHARE, rest, 0)


def _add_name(names: list[Label], name: str, row: Strip, slot: int, theme: Theme) -> None:
    """Name a row that is too thin for the margin where it begins, unless a name is in the way."""
    x = row.x_of(slot) - 3
    for other in names:
        is_beside = abs(other.at[0] - x) > text_width(max(name, other.text, key=len), SMALL_PX)
        if not is_beside and abs(other.at[1] - row.middle) < _LEAST_NAME_PX:
            return
    names.append(Label((x, row.middle), name, theme.ink, size=_LEAST_NAME_PX + 1, align=1))


def _level(strip: Strip, share: float, theme: Theme) -> Line:
    y = strip.y_of(share)
    return Line((strip.left, y), (strip.right, y), theme.ink, dashes=DASHED, alpha=0.7)


def _number(strip: Strip, y: float, text: str, theme: Theme) -> Label:
    return Label((strip.left - 4, y), text, theme.faint, size=SMALL_PX, align=1)
