"""How well each UE is served in this slot: a disc around it."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vlcgui.drawing.colours import MAP_LEVELS, RADIO_COLOUR, Theme, map_colour
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Marker
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.link import traits_of
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import OWN_RATE, RATE, SINR, Layer

_LEAST_RADIUS = 1.35  # in radii of the UE's marker, so that the disc shows around it
_RADIUS_OF_A_FULL_RATE = 1.25  # what that adds, in the same unit
_ALIKE = 0.04  # rates that differ by less are told as one


class RateDisc(NamedTuple):
    """The disc around a served UE, and its rate or SINR as text."""

    key: Key
    disc: Marker
    text: str
    mbps: float


def rate_discs(
    scene: Scene, theme: Theme, radius_px: float, floor_map: FloorMap | None
) -> Iterator[RateDisc]:
    """Yield a disc for each served UE, which grows with its rate.

    On a map of the slot's SINR or rate, it has the colour of the UE's own value.
    """
    rates = scene.rates_mbps
    if scene.frame is None or rates is None:
        return
    link = scene.scenario.link
    full_mbps = traits_of(link).full_bits_per_hz * link.bandwidth_mhz
    record = scene.frame.record
    by_light_mbps = record.delivery.light_mbps.tolist()
    for key, mbps, light_mbps, sinr in zip(
        scene.ue_keys, rates.tolist(), by_light_mbps, record.received.sinr.tolist(), strict=True
    ):
        style = scene.style_of(key)
        growth = _RADIUS_OF_A_FULL_RATE * min(1, mbps / full_mbps)
        radius = round(2 * radius_px * (_LEAST_RADIUS + growth)) / 2
        disc = Marker(scene.points_m[key], form="circle", radius=radius, edge=theme.paper, fill="")
        if mbps and not light_mbps:
            yield RateDisc(key, disc._replace(fill=RADIO_COLOUR), f"{mbps:.0f} by WiFi", mbps)
            continue
        if not (sinr > 0 and style):
            continue
        fill = style[0]
        text = f"{mbps:.0f}"
        value = mbps
        if floor_map and floor_map.layer is SINR:
            value = 10 * math.log10(sinr)
            text = f"{value:.0f}".replace("-", "−") + " dB"
        if floor_map and floor_map.layer in (SINR, RATE):
            share = (value - floor_map.limits[0]) / (floor_map.limits[1] - floor_map.limits[0])
            fill = map_colour(round(MAP_LEVELS * min(max(share, 0), 1)))
        yield RateDisc(key, disc._replace(fill=fill), text, mbps)


def shared_in_clusters(scene: Scene, served: Sequence[RateDisc]) -> Iterator[list[RateDisc]]:
    """Yield the UEs of each cluster that have about its usual rate, if there are several.

    Zero-forcing gives all of a cluster nearly the same. The most central UE comes first.
    """
    by_tag = defaultdict(list)
    for each in served:
        if scene.tags and each.key in scene.tags:
            by_tag[scene.tags[each.key]].append(each)
    for members in by_tag.values():
        usual_mbps = statistics.median_high(each.mbps for each in members)
        alike = [each for each in members if math.isclose(each.mbps, usual_mbps, rel_tol=_ALIKE)]
        middle_m = np.mean([each.disc.at for each in alike], axis=0)
        if len(alike) > 1:
            yield sorted(alike, key=lambda each: math.dist(each.disc.at, middle_m))


def key_to(layer: Layer | None) -> str:
    """Return what the picture of a slot shows on that layer, in words."""
    if layer in (SINR, RATE):
        return (
            f"Map: the {'SINR' if layer is SINR else 'rate'} of a probe that nothing is aimed at. "
            "Discs: each served UE's own; larger for a higher rate."
        )
    if layer is OWN_RATE:
        return "Each UE's rate, in Mbit/s, fills the floor that is nearest to it. Grey ones wait."
    return "Discs and numbers: each served UE's rate, in Mbit/s."
