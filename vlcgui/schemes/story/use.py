"""The steps of a room in use: who is left out, what is cut from the rates, and the radios."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui._wording import counted, listed, named
from vlcgui.schemes.demand import ABSENCE_WORDS, Absence
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.steps import Stage, Step

_ROUNDING = 1e-9  # a rate that is lower by no more than this share has not been cut


class Carriage(NamedTuple):
    """The way from the light's rates to those that were carried. Arrays are [UE]."""

    link_mbps: Floats  # what the SINR allows
    data_share: float  # of that, after the overheads
    light_mbps: Floats  # what the queue had to fill it with
    radio_mbps: Floats | None  # in a room with radios
    radio_of_ue: Ints | None


def absence_steps(now: Observation, absence: Ints, ap_of_ue: Ints | None) -> list[Step]:
    """Return the step that says who is left out of the link graph and why, if anyone is.

    `ap_of_ue` is the cell that each UE belongs to, where each AP is one.
    """
    if not absence.any():
        return []
    sentences = [
        f"The light leaves out {np.count_nonzero(absence)} of {counted(len(absence), 'UE')}."
    ]
    for reason, words in reversed(ABSENCE_WORDS.items()):
        if len(ues := np.flatnonzero(absence == reason)):
            verb = "is" if len(ues) == 1 else "are"
            sentences.append(f"{named(now.site.ue_ids, ues)} {verb} {words}.")
            if reason == Absence.CELL_GAP and ap_of_ue is not None:
                moves = (
                    f"{now.site.ue_ids[n]} moves to {now.site.ap_ids[ap_of_ue[n]]}" for n in ues
                )
                sentences.append(f"{listed(moves, 3, '; ')}.")
    return [Step("Who takes part", " ".join(sentences), Stage.LINKS)]


def carriage_captions(now: Observation, carriage: Carriage) -> dict[str, str]:
    """Return the captions of the steps between what arrives and what is carried, by title."""
    captions = {"Overheads and queues": _what_is_cut(now, carriage), "WiFi": _radios(now, carriage)}
    return {title: caption for title, caption in captions.items() if caption}


def _what_is_cut(now: Observation, carriage: Carriage) -> str:
    """Return what the overheads and the queues leave of the light's rates, if they cut any."""
    offered_mbps = carriage.data_share * carriage.link_mbps
    emptied = np.flatnonzero(carriage.light_mbps < (1 - _ROUNDING) * offered_mbps)
    if not offered_mbps.any() or (carriage.data_share == 1 and not len(emptied)):
        return ""
    caption = f"The SINRs allow {carriage.link_mbps.sum():,.1f} Mbit/s in all."
    if carriage.data_share < 1:
        efficiency = now.site.scenario.link.mac_efficiency
        causes = ["the protocol"] if efficiency < 1 else []
        if carriage.data_share < efficiency:
            causes.append("the soundings")
        caption += (
            f" After {listed(causes)}, {100 * carriage.data_share:.3g}% of that is left: "
            f"{offered_mbps.sum():,.1f} Mbit/s."
        )
    if len(emptied):
        caption += (
            f" Less than that is waiting for {named(now.site.ue_ids, emptied)}, so the light "
            f"carries {carriage.light_mbps.sum():,.1f} Mbit/s."
        )
    return caption


def _radios(now: Observation, carriage: Carriage) -> str:
    """Return whom the radios serve, or nothing in a room without any."""
    if carriage.radio_mbps is None or carriage.radio_of_ue is None:
        return ""
    radios = now.site.scenario.radios
    served = [
        f"{radios[carriage.radio_of_ue[ue]].id} sends {now.site.ue_ids[ue]} "
        f"{carriage.radio_mbps[ue]:.1f} Mbit/s"
        for ue in np.flatnonzero(carriage.radio_mbps)
    ]
    if served:
        return (
            "Of its UEs that still have bits waiting, each radio serves the one with the highest "
            f"rate / average: {listed(served, 4, '; ')}."
        )
    if (carriage.radio_of_ue == NONE).all():
        return "No radio reaches any UE."
    return "The radios stay idle: no UE that may use one has bits left waiting."
