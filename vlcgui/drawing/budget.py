"""A UE's link budget under the practical link, in words."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.network import front_end, link_adaptation
from vlcgui.network.reception.powers import powers_heard
from vlcgui.scenario.link import Link
from vlcgui.simulation.playback import Frame


class BudgetText(NamedTuple):
    """A UE's link budget, as the texts of the panel that shows it."""

    limit: str  # a sentence on what limits it
    powers: list[tuple[str, str]]  # means over the band
    by_subband: dict[str, list[str]]


def budget_of(frame: Frame, ue: int) -> BudgetText:
    """Return a served UE's signal, interference, distortion and noise in that frame's slot."""
    scenario = frame.scenario
    link = scenario.link
    sent = frame.record.sent
    subbands = frame.record.channel.subbands
    heard = powers_heard(sent[None], subbands.total_a[None, ue : ue + 1], np.array([[ue]]))
    own_a2, interference_a2, of_lamps_a2 = (each[0, 0] for each in heard)
    distortion_a2 = front_end.clipping_of(link).distortion * of_lamps_a2
    noise_a2 = subbands.noise_a2[ue] / sent.band_count
    sinr = own_a2 / (noise_a2 + interference_a2 + distortion_a2)
    signal_a2 = float(own_a2.mean())
    fixed_a2 = front_end.fixed_noise_a2(link) / sent.band_count
    daylight_a2 = (
        front_end.shot_noise_a2(link, np.array(scenario.receiver.ambient_ua * 1e-6))
        / sent.band_count
    )
    unwanted_a2 = {
        "Interference": interference_a2.mean(),
        "Clipping distortion": distortion_a2.mean(),
        "Shot noise of the lamps": noise_a2 - fixed_a2 - daylight_a2,
        "Shot noise of daylight": daylight_a2,
        "Receiver noise": fixed_a2,
    }
    powers = [("Signal", f"{signal_a2:.3g} A²")]
    powers += [(name, _beside_signal(float(each), signal_a2)) for name, each in unwanted_a2.items()]
    return BudgetText(_limit(link, sinr, unwanted_a2), powers, _by_subband(link, sinr))


def _limit(link: Link, sinr: Floats, unwanted_a2: Mapping[str, Any]) -> str:
    """Return a sentence that names the largest unwanted power, unless no MCS is higher."""
    highest_mcs = len(link_adaptation.MCS_FROM) - 1
    if link.rate == "mcs" and (link_adaptation.mcs_of(link, sinr) == highest_mcs).all():
        return "It has the highest mode in every subband."
    worst = max(unwanted_a2, key=lambda name: unwanted_a2[name])
    return f"What limits it most: {worst.lower()}."


def _by_subband(link: Link, sinr: Floats) -> dict[str, list[str]]:
    """Return the rows of a table with a column for each subband, by their headings."""
    rows = {
        "MHz": [f"{each:.3g}" for each in front_end.centres_mhz(link)],
        "SINR, dB": [f"{10 * np.log10(each):.1f}" if each else "–" for each in sinr],
    }
    if link.rate == "mcs":
        rows["MCS"] = [str(mcs) if mcs >= 0 else "–" for mcs in link_adaptation.mcs_of(link, sinr)]
    rows["bit/s/Hz"] = [f"{each:.2f}" for each in link_adaptation.bits_per_hz(link, sinr)]
    return rows


def _beside_signal(power_a2: float, signal_a2: float) -> str:
    """Return a power in A² and in dB of the signal. Below −200 dB it counts as none."""
    if not power_a2 > 1e-20 * signal_a2 > 0:
        return f"{power_a2:.3g} A²" if not signal_a2 else "none"
    return f"{power_a2:.3g} A², {10 * np.log10(power_a2 / signal_a2):+.1f} dB of the signal"
