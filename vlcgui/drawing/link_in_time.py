"""One link's impulse and frequency response, as curves and words."""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui.optics.delays.impulse import HIGHEST_MHZ, ImpulseResponse, impulse_responses
from vlcgui.optics.delays.left_out import gain_left_out, left_out_notes
from vlcgui.optics.direct import los_gain
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario.lamps.output import signal_powers_w
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import counted_bounces

_BOUNCES = {"1st bounce": "#E69F00", "2nd": "#009E73", "3rd": "#56B4E9", "Later": "#CC79A7"}
_MOST_STEPS = 90  # bins of the plot; trades detail against a ragged outline
_SHOWN_SHARE = 0.998  # of the reflected light; the faint tail after it would squeeze the plot


class LinkInTime(NamedTuple):
    """The channel impulse response from one AP to one UE, with notes on its accuracy."""

    scenario: Scenario
    ue_id: str
    ap_id: str
    impulse: ImpulseResponse
    notes: tuple[str, ...]

    @property
    def caption(self) -> str:
        """One line with the LOS share, the RMS delay spread and the bandwidth."""
        name = f"{self.ap_id} to {self.ue_id}"
        link = self.impulse
        if link.delay_spread_ns is None:
            return f"{name}: no light arrives."
        band = f"{link.bandwidth_mhz:.3g} MHz" if link.bandwidth_mhz else f"above {HIGHEST_MHZ} MHz"
        return (
            f"{name}: {link.los / link.gain:.0%} direct, RMS delay spread "
            f"{link.delay_spread_ns:.2f} ns, bandwidth {band}"
        )

    def stacked(self) -> tuple[Floats, list[tuple[str, str, Floats]]]:
        """Return the NLOS light as a stacked histogram, with a layer for each bounce.

        First come the bins' edges in ns. Each layer has a name, a colour and its top [bin], in % of
        H(0) a nanosecond.
        """
        link = self.impulse
        so_far = np.cumsum(link.by_bounce.sum(axis=0))
        end_of_light = int(np.searchsorted(so_far, _SHOWN_SHARE * so_far[-1]))
        well_after_los = int(1.5 * link.los_delay_ns / link.step_ns)
        end = max(end_of_light, well_after_los) + 1
        width = max(2, math.ceil(end / _MOST_STEPS))  # of a bin, in steps
        count = math.ceil(end / width)
        rows = np.pad(link.by_bounce, ((0, 0), (0, count * width)))[:, : count * width]
        tops = rows.reshape(len(rows), count, width).sum(axis=2).cumsum(axis=0)
        tops = np.vstack([tops[:3], tops[3:][-1:]])  # all bounces after the third are one layer
        tops = tops * 100 / (link.gain or 1) / (width * link.step_ns)
        edges_ns = (width * np.arange(count + 1.0) - 0.5) * link.step_ns
        return edges_ns, [(*look, top) for look, top in zip(_BOUNCES.items(), tops, strict=False)]

    def responses_db(self) -> tuple[Floats, dict[str, Floats]]:
        """Return frequencies in MHz, and curves of 20 log |H(f) / H(0)| by their names.

        The LED is a low-pass filter of the first order.
        """
        link = self.scenario.link
        mhz = np.linspace(0, min(max(100, 2 * link.bandwidth_mhz), HIGHEST_MHZ), 201)
        room_db = 20 * np.log10(abs(self.impulse.response(mhz)) / (self.impulse.gain or 1) + 1e-9)
        with_led_db = room_db - 10 * np.log10(1 + (mhz / link.led_bandwidth_mhz) ** 2)
        curves = {"The room": room_db}
        if traits_of(link).has_subbands:
            curves["With the LED"] = with_led_db
        return mhz, curves


def link_in_time(
    scenario: Scenario, poses: Records, ue: int, ap: int | None, is_draft: bool = False
) -> LinkInTime:
    """Return the impulse response from an AP to a UE.

    Without an AP, it is that of the AP with the strongest LOS signal, or if there is none, the
    strongest NLOS signal.
    """
    optics = Optics.of(scenario).as_draft() if is_draft else Optics.of(scenario)
    are_held = scenario.receiver.body != "none"
    own = slice(ue, ue + 1)
    if ap is None:
        holder_count = len(poses) if are_held else 0
        gains = los_gain(optics, poses, holder_count)[0][ue]
        powers_w = signal_powers_w(scenario)
        if not gains @ powers_w:
            gains = reflected_gain(optics, poses[own], are_held)[0]
        ap = int((gains * powers_w).argmax())
    optics = optics.with_lamps([ap])
    ((*_, impulse),) = impulse_responses(optics, poses, are_held, own)
    notes: tuple[str, ...] = ()
    if not is_draft:
        missing = gain_left_out(optics, poses[own], are_held)
        notes = left_out_notes(
            counted_bounces(scenario.room), missing, np.array(impulse.gain), "this link's"
        )
    return LinkInTime(
        scenario=scenario,
        ue_id=scenario.ue_ids[ue],
        ap_id=scenario.ap_ids[ap],
        impulse=impulse,
        notes=notes,
    )
