"""A UE's budget under the practical link, in words."""

from typing import NamedTuple

import numpy as np

from vlcgui.network import front_end, link_adaptation
from vlcgui.network.reception.powers import powers_heard
from vlcgui.simulation.playback import Frame


class BudgetText(NamedTuple):
    limit: str  # a sentence on what limits it
    powers: list[tuple[str, str]]  # means over the band
    by_subband: dict[str, list[str]]


def budget_of(frame: Frame, ue: int) -> BudgetText:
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
    modes = link_adaptation.mcs_of(link, sinr)
    worst = max(unwanted_a2, key=lambda name: unwanted_a2[name])
    is_at_the_top = link.rate == "mcs" and (modes == len(link_adaptation.MCS_FROM) - 1).all()
    by_subband = {
        "MHz": [f"{each:.3g}" for each in front_end.centres_mhz(link)],
        "SINR, dB": [f"{10 * np.log10(each):.1f}" if each else "–" for each in sinr],
        **(
            {"MCS": [str(each) if each >= 0 else "–" for each in modes]}
            if link.rate == "mcs"
            else {}
        ),
        "bit/s/Hz": [f"{each:.2f}" for each in link_adaptation.bits_per_hz(link, sinr)],
    }
    return BudgetText(
        "It has the highest mode in every subband."
        if is_at_the_top
        else f"What limits it most: {worst.lower()}.",
        [
            ("Signal", f"{signal_a2:.3g} A²"),
            *((name, _below(signal_a2, float(each))) for name, each in unwanted_a2.items()),
        ],
        by_subband,
    )


def _below(signal_a2: float, power_a2: float) -> str:
    if not power_a2 > 1e-20 * signal_a2 > 0:
        return f"{power_a2:.3g} A²" if not signal_a2 else "none"
    return f"{power_a2:.3g} A², {10 * np.log10(power_a2 / signal_a2):+.1f} dB of the signal"
