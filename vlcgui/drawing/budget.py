"""A UE's budget under the practical link, in words."""

from typing import NamedTuple

import numpy as np

from vlcgui.network import hardware
from vlcgui.network.reception.practical_link import PracticalLink
from vlcgui.simulation.playback import Frame


class BudgetText(NamedTuple):
    limit: str  # a sentence on what limits it
    powers: list[tuple[str, str]]  # means over the band
    by_part: dict[str, list[str]]


def budget_of(frame: Frame, ue: int) -> BudgetText:
    scenario, link, sent = frame.scenario, frame.scenario.link, frame.record.sent
    found = PracticalLink(scenario).budget(
        frame.record.channel.rows(ue, ue + 1), sent, np.array([ue])
    )
    sinr, signal_a2 = found.sinr[:, 0], float(found.signal.mean())
    fixed_a2 = hardware.fixed_noise_a2(link) / sent.band_count
    daylight_a2 = (
        hardware.shot_noise_a2(link, np.array(scenario.receiver.ambient_ua * 1e-6))
        / sent.band_count
    )
    unwanted_a2 = {
        "Interference": found.interference.mean(),
        "Clipping distortion": found.distortion.mean(),
        "Shot noise of the lamps": found.noise[0] - fixed_a2 - daylight_a2,
        "Shot noise of daylight": daylight_a2,
        "Receiver noise": fixed_a2,
    }
    modes, worst = hardware.mcs_of(link, sinr), max(unwanted_a2, key=lambda name: unwanted_a2[name])
    is_at_the_top = link.rate == "mcs" and (modes == len(hardware.MCS_FROM) - 1).all()
    by_part = {
        "MHz": [f"{each:.3g}" for each in hardware.centres_mhz(link)],
        "SINR, dB": [f"{10 * np.log10(each):.1f}" if each else "–" for each in sinr],
        **(
            {"MCS": [str(each) if each >= 0 else "–" for each in modes]}
            if link.rate == "mcs"
            else {}
        ),
        "bit/s/Hz": [f"{each:.2f}" for each in hardware.bits_per_hz(link, sinr)],
    }
    return BudgetText(
        "It has the highest mode in every part."
        if is_at_the_top
        else f"What limits it most: {worst.lower()}.",
        [
            ("Signal", f"{signal_a2:.3g} A²"),
            *((name, _below(signal_a2, float(each))) for name, each in unwanted_a2.items()),
        ],
        by_part,
    )


def _below(signal_a2: float, power_a2: float) -> str:
    if not power_a2 > 1e-20 * signal_a2 > 0:
        return f"{power_a2:.3g} A²" if not signal_a2 else "none"
    return f"{power_a2:.3g} A², {10 * np.log10(power_a2 / signal_a2):+.1f} dB of the signal"
