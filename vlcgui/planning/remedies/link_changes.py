"""The changes to the steering, the sounding and the WiFi. None of them touches the light.

Each function yields the words of a change, with the fields of the scenario that it sets.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from vlcgui.planning.judgement import Judgement
from vlcgui.planning.remedies.new_lamps import where_data_is_short
from vlcgui.planning.throughput.standing import uses_the_light
from vlcgui.planning.wifi import radio_near
from vlcgui.scenario.model import has_a_changing_channel
from vlcgui.scenario.radios import MAX_RADIOS

Edit = tuple[str, dict[str, Any]]

_MORE_OFTEN = (0.5, 0.2)  # times the present period of the soundings
_LESS_OFTEN = (2, 5)
_MOST_SOUNDING_SHARE = 0.5  # of the air time; sounding more than that cannot pay
_WIDEST_MHZ = 80  # 160 MHz is seldom free in a building with neighbours
_LOWEST_WIDE_GHZ = 5  # the band at 2.4 GHz has no room for wide channels
_APART_M = 1  # two places for a radio that are nearer than this serve alike


def other_steerings(failed: Judgement) -> Iterator[Edit]:
    """Yield the steering that lets everyone use everything, unless that is set already."""
    scenario = failed.scenario
    if scenario.radios and scenario.link.steering != "both":
        link = scenario.link.model_copy(update={"steering": "both"})
        yield "Use light and WiFi at once", {"link": link}


def other_soundings(failed: Judgement) -> Iterator[Edit]:
    """Yield shorter periods where knowledge grows old, and longer ones where sounding costs."""
    scenario = failed.scenario
    link = scenario.link
    if link.sounding_ms is None or not (failed.scheme.needs_sounding and uses_the_light(scenario)):
        return
    factors = [
        *(_MORE_OFTEN if has_a_changing_channel(scenario) else ()),
        *(_LESS_OFTEN if link.sounding_cost_ms else ()),
    ]
    shortest_ms = max(scenario.run.slot_ms, link.sounding_cost_ms / _MOST_SOUNDING_SHARE)
    run_ms = scenario.run.slot_ms * (failed.people.slots if failed.people else scenario.run.slots)
    for factor in factors:
        period_ms = round(factor * link.sounding_ms, 6)
        # A period that outlasts the snapshots would hide how old the knowledge grows.
        if shortest_ms <= period_ms <= run_ms:
            text = f"Sound the channel every {period_ms:g} ms, in place of {link.sounding_ms:g}"
            yield text, {"link": link.model_copy(update={"sounding_ms": period_ms})}


def wider_radios(failed: Judgement) -> Iterator[Edit]:
    """Yield the change that gives the radios wide channels, where their band has any."""
    radios = failed.scenario.radios
    wider = tuple(
        each.model_copy(update={"width_mhz": max(each.width_mhz, _WIDEST_MHZ)})
        if each.frequency_ghz >= _LOWEST_WIDE_GHZ
        else each
        for each in radios
    )
    if wider != radios:
        yield f"Widen the WiFi's channels to {_WIDEST_MHZ} MHz", {"radios": wider}


def one_more_radio(failed: Judgement) -> Iterator[Edit]:
    """Yield a radio among those who go short, and one in the middle of all.

    A room's first radio is also tried for only those who see no lamp, who then share it with
    nobody else.
    """
    scenario = failed.scenario
    if len(scenario.radios) >= MAX_RADIOS:
        return
    middle = radio_near(scenario)
    radios = [middle]
    short_m = np.vstack([np.empty((0, 2)), *where_data_is_short(failed)])
    if len(short_m):
        near = radio_near(scenario, np.median(short_m, axis=0))
        is_apart = np.hypot(near.x_m - middle.x_m, near.y_m - middle.y_m) > _APART_M
        radios = [near, middle] if is_apart else [near]
    steerings = {scenario.link.steering: ""}
    if not scenario.radios:
        steerings = {"both": ", for use beside the light"}
        if failed.reach and not failed.reach.passed:
            steerings["fallback"] = ", for those who see no lamp"
    for radio in radios:
        for steering, purpose in steerings.items():
            text = f"Add a WiFi radio at ({radio.x_m:.1f}, {radio.y_m:.1f}) m{purpose}"
            link = scenario.link.model_copy(update={"steering": steering})
            yield text, {"radios": (*scenario.radios, radio), "link": link}
