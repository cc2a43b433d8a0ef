"""What is sent in a slot, and how a formation becomes it."""

from dataclasses import dataclass

import numpy as np

from vlcgui._arrays import NONE, Amplitudes, Bools, Complexes, Floats, Ints
from vlcgui.network.formation import Formation
from vlcgui.network.precoding.combined import combined
from vlcgui.network.precoding.fair_powers import with_fair_powers
from vlcgui.network.precoding.protocol import Knowledge, Precoded, Precoder
from vlcgui.network.precoding.regularised import regularised
from vlcgui.network.precoding.zero_forcing import zero_forcing
from vlcgui.scenario.link import Link

_PRECODERS = {"zf": zero_forcing, "zf_power": with_fair_powers, "rzf": regularised}


@dataclass(frozen=True, slots=True)
class Transmission:
    cluster_of_ap: Ints  # NONE where the AP serves nobody
    cluster_of_ue: Ints  # NONE where the UE is not scheduled
    precoder: Floats  # [AP, UE]; a row's norm is at most 1
    band_of_ap: Ints
    band_count: int
    idle_streams: bool  # whether an AP outside every cluster sends a stream of its own
    inseparable_ues: tuple[int, ...] = ()  # chosen, but unscheduled for want of rank
    by_part: Complexes | None = None  # [part, AP, UE], of which `precoder` is then the RMS
    may_leak: bool = False  # the scheme made the precoder, so only `exact` may judge it

    @property
    def weights(self) -> Amplitudes:
        return self.precoder if self.by_part is None else self.by_part

    @property
    def together(self) -> Bools:
        """[UE, AP]: whether the two are in one cluster."""
        return (self.cluster_of_ue[:, None] == self.cluster_of_ap) & (self.cluster_of_ap != NONE)


def transmit(formation: Formation, known: Knowledge) -> Transmission:
    precoder = _precoder_for(formation, known.link)
    known = known._replace(idle_streams=True) if formation.idle_streams else known
    dropped: tuple[int, ...] = ()
    while True:
        of_ap, of_ue = formation.clusters()
        weights, inseparable = precoder(known, of_ap, of_ue)
        if not inseparable:
            break
        ue_on = formation.ue_on.copy()
        ue_on[inseparable] = False
        formation, dropped = formation._replace(ue_on=ue_on), (*dropped, *inseparable)
    bands, band_count = bands_of(formation.band_of_ap, len(of_ap))
    by_part = weights if weights.ndim == 3 else None
    if by_part is not None:
        weights = np.sqrt((by_part.real**2 + by_part.imag**2).mean(axis=0))
    rest = (formation.idle_streams, dropped, by_part, formation.weights is not None)
    return Transmission(of_ap, of_ue, weights, bands, band_count, *rest)


def bands_of(band_of_ap: Ints | None, ap_count: int) -> tuple[Ints, int]:
    """Each AP's band, and the number of bands."""
    return (np.zeros(ap_count, np.int64), 1) if band_of_ap is None else (band_of_ap, 2)


def _precoder_for(formation: Formation, link: Link) -> Precoder:
    if (given := formation.weights) is not None:
        return lambda *_: Precoded(given, [])
    return combined if formation.is_combined else _PRECODERS[link.precoding]
