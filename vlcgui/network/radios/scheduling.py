"""Whom each WiFi radio serves in a slot: one of its UEs, by proportional fairness."""

import numpy as np

from vlcgui._arrays import Bools, Floats
from vlcgui.network.radios.coverage import RadioLinks


def radio_rates_mbps(links: RadioLinks, is_asking: Bools, average_mbps: Floats) -> Floats:
    """Return the rate [snapshot, UE] of the UEs that the radios serve, and 0 for all others.

    Of its UEs that are asking, a radio takes the one with the largest rate / r̂. The lowest index
    wins a tie.
    """
    rates_mbps = np.zeros(average_mbps.shape)
    pf_metric = links.rate_mbps / average_mbps * is_asking
    snapshots = np.arange(len(rates_mbps))
    for radio in range(links.radio.max(initial=-1) + 1):
        own_metric = pf_metric * (links.radio == radio)
        served = (snapshots, own_metric.argmax(axis=1))
        rates_mbps[served] += links.rate_mbps[served] * (own_metric[served] > 0)
    return rates_mbps
