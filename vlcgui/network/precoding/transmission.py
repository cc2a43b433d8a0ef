"""What is sent in a slot, and how a formation becomes it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from vlcgui._arrays import Amplitudes, Bools, Floats, Ints
from vlcgui._batch import SHARED, Batched
from vlcgui.network.formation import Formation
from vlcgui.network.graph import together
from vlcgui.network.precoding.combined import combined
from vlcgui.network.precoding.csi import Csi, Precoded, Precoder
from vlcgui.network.precoding.fair_powers import with_fair_powers
from vlcgui.network.precoding.regularised import regularised
from vlcgui.network.precoding.zero_forcing import zero_forcing
from vlcgui.network.subbands import subbands_first
from vlcgui.scenario.link import Link

# Each must also say whether it can leak, in `scenario/link.py`.
_PRECODERS = {"zf": zero_forcing, "zf_power": with_fair_powers, "rzf": regularised}


@dataclass(eq=False)
class Transmission(Batched):
    """The clusters of a slot, and the precoding weights with which they send.

    Each scheduled UE has a stream, which only the APs of its cluster send.
    """

    cluster_of_ap: Ints  # [snapshot, AP]; NONE where the AP serves nobody
    cluster_of_ue: Ints  # [snapshot, UE]; NONE where the UE is not scheduled
    stream_weights: Amplitudes  # [snapshot, UE, AP, subband]; an AP's squares add up to at most 1
    band_of_ap: Ints = field(metadata=SHARED)
    band_count: int = field(metadata=SHARED)
    # Whether an AP outside every cluster sends a stream of its own.
    idle_streams: bool = field(metadata=SHARED)
    # A scheme's own precoder may leak inside a cluster, so only the `exact` measure may judge it.
    has_own_precoder: bool = field(default=False, metadata=SHARED)
    is_inseparable: Bools | None = None  # [snapshot, UE]: chosen, but dropped for want of rank

    @property
    def weights(self) -> Amplitudes:
        """The precoder as users get it: [AP, UE], or complex and [subband, AP, UE]."""
        return subbands_first(self.stream_weights).mT

    @cached_property
    def precoder(self) -> Floats:
        """The real precoder [AP, UE], or the RMS of a complex one over the subbands."""
        weights = self.stream_weights
        if np.iscomplexobj(weights):
            return np.sqrt((weights.real**2 + weights.imag**2).mean(axis=-1)).mT
        return self.weights

    @property
    def together(self) -> Bools:
        """Whether a UE and an AP are in one cluster, [UE, AP]."""
        return together(self.cluster_of_ap, self.cluster_of_ue)

    @property
    def inseparable_ues(self) -> tuple[int, ...]:
        """The UEs of one snapshot that were dropped for want of rank."""
        if self.is_inseparable is None:
            return ()
        return tuple(np.flatnonzero(self.is_inseparable).tolist())


def transmit(formation: Formation, csi: Csi) -> Transmission:
    """Return what is sent for a formation, by precoding each of its clusters.

    Where UEs cannot be separated, the clusters are formed and precoded again without them.
    """
    precoder = _precoder_for(formation, csi.link)
    if formation.idle_streams:
        csi = replace(csi, idle_streams=True)
    of_ap, of_ue = formation.clusters()
    weights, is_inseparable = precoder(csi, of_ap, of_ue)
    if np.count_nonzero(is_inseparable):
        again = np.flatnonzero(is_inseparable.any(axis=1))
        while len(again):
            fewer = formation[again]
            fewer.ue_on &= ~is_inseparable[again]
            of_ap[again], of_ue[again] = fewer.clusters()
            weights[again], still_inseparable = precoder(csi[again], of_ap[again], of_ue[again])
            is_inseparable[again] |= still_inseparable
            again = again[still_inseparable.any(axis=1)]
    band_of_ap, band_count = bands_of(formation.band_of_ap, of_ap.shape[1])
    return Transmission(
        cluster_of_ap=of_ap,
        cluster_of_ue=of_ue,
        stream_weights=weights,
        band_of_ap=band_of_ap,
        band_count=band_count,
        idle_streams=formation.idle_streams,
        has_own_precoder=formation.weights is not None,
        is_inseparable=is_inseparable,
    )


def bands_of(band_of_ap: Ints | None, ap_count: int) -> tuple[Ints, int]:
    """Return each AP's band, and the number of bands."""
    return (np.zeros(ap_count, np.int64), 1) if band_of_ap is None else (band_of_ap, 2)


def _precoder_for(formation: Formation, link: Link) -> Precoder:
    """Return the scheme's own weights as a precoder, or else the one that applies."""
    if (given := formation.weights) is not None:
        return lambda *_: Precoded(given, np.zeros(formation.ue_on.shape, bool))
    return combined if formation.is_combined else _PRECODERS[link.precoding]
