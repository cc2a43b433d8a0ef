"""The last steps of every story: the clusters, what is sent, and what arrives."""

import numpy as np

from vlcgui._arrays import NONE, Amplitudes, Floats
from vlcgui._wording import counted, named
from vlcgui.network.front_end import centres_mhz
from vlcgui.network.graph import Group, groups
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.protocol import Reception
from vlcgui.scenario.link import Link, measure_of, precoder_can_leak
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.steps import Matrix, Pair, Stage, Step
from vlcgui.schemes.story.narration import group_name, largest_first
from vlcgui.schemes.story.use import Carriage, carriage_captions

_PRECODER_WORDS = {  # a title, and what is done with the channel
    "zf": ("Zero-forcing", "Each cluster inverts {}"),
    "zf_power": (
        "Zero-forcing",
        "Each cluster inverts {}, and shares out the power for the highest Σ rate / average",
    ),
    "rzf": ("Regularised zero-forcing", "Each cluster inverts {}, but only as far as that pays"),
}


def outcome_steps(
    now: Observation,
    sent: Transmission,
    received: Reception,
    carriage: Carriage,
    next_average_mbps: Floats,
) -> list[Step]:
    """Return the steps that tell one snapshot's clusters, their precoding, and the rates."""
    clusters = largest_first(groups(sent.cluster_of_ap, sent.cluster_of_ue))
    captions = carriage_captions(now, carriage)
    if clusters or received.rate_mbps.any():
        captions["Rates and PF update"] = _rates_caption(now, received, carriage, next_average_mbps)
    else:
        captions["Rates"] = "Nobody is served in this slot."
    if not clusters:
        return [Step(title, caption, Stage.RATES) for title, caption in captions.items()]
    pairs = now.pairs(now.channel.links & sent.together)
    # Of several subbands, the steps show the lowest.
    known_a = now.csi.amplitudes_a(sent.has_own_precoder)[..., 0]
    weights = sent.stream_weights[..., 0].T
    matrices = tuple(
        matrix for each in clusters for matrix in _cluster_tables(now, known_a, weights, each)
    )
    signals_ua = abs((known_a * weights.T).sum(axis=1)) * 1e6
    steps = [_precoding_step(now, sent, signals_ua, clusters[0], pairs, matrices)]
    if any(len(aps) > 1 for aps, _ in clusters):
        channel_tables = matrices[::3]  # the first of each cluster's three
        steps.insert(0, _clusters_step(now, sent, clusters, pairs, channel_tables))
    return steps + [
        Step(title, caption, Stage.RATES, pairs=pairs, matrices=matrices)
        for title, caption in captions.items()
    ]


def _cluster_tables(
    now: Observation, known_a: Amplitudes, weights: Amplitudes, cluster: Group
) -> list[Matrix]:
    """Return a cluster's three tables: its known channel, its precoder, and their product."""
    aps, ues = cluster
    name = group_name(now, cluster)
    known_ua = known_a[np.ix_(ues, aps)] * 1e6
    precoder = weights[np.ix_(aps, ues)]
    heard_ua = known_ua @ precoder
    heard_ua[abs(heard_ua) < 1e-9 * abs(heard_ua).max()] = 0
    if np.iscomplexobj(precoder):
        name += f"; magnitudes at {centres_mhz(now.site.scenario.link)[0]:.3g} MHz"
        known_ua = abs(known_ua)
        precoder = abs(precoder)
        heard_ua = abs(heard_ua)
    devices = tuple(("ues", ue) for ue in ues)
    return [
        now.table(f"Channel Sᵀ (µA), {name}", known_ua.T, aps, ues),
        now.table(f"Precoder W, {name}", precoder, aps, ues),
        Matrix(f"Heard, S·W (µA), {name}", heard_ua, row_devices=devices, column_devices=devices),
    ]


def _clusters_step(
    now: Observation,
    sent: Transmission,
    clusters: list[Group],
    pairs: tuple[Pair, ...],
    matrices: tuple[Matrix, ...],
) -> Step:
    """Return the step that counts the clusters, which come with the largest first."""
    aps, ues = clusters[0]
    caption = (
        f"APs cooperate to serve the scheduled UEs in {counted(len(clusters), 'cluster')}. "
        f"{'The largest' if len(clusters) > 1 else 'It'} has {counted(len(aps), 'AP')} "
        f"({named(now.site.ap_ids, aps)}) and "
        f"{counted(len(ues), 'UE')}."
    )
    if dropped := sent.inseparable_ues:
        caption += f" ZF cannot tell {named(now.site.ue_ids, dropped)} from the rest: unscheduled."
    return Step(
        "Cooperation and clusters",
        caption,
        Stage.CLUSTERS,
        pairs=pairs,
        dropped_ues=dropped,
        matrices=matrices,
    )


def _precoding_step(
    now: Observation,
    sent: Transmission,
    signals_ua: Floats,
    cluster: Group,
    pairs: tuple[Pair, ...],
    matrices: tuple[Matrix, ...],
) -> Step:
    """Return the step that tells how the largest cluster sends, and what signals [UE] arrive."""
    _, ues = cluster
    own_ua = signals_ua.take(ues)
    if sent.has_own_precoder:
        title, caption = _words_for_own_precoder(sent, own_ua)
    elif len(ues) > 1:
        title, caption = _words_for_several_ues(now, sent, cluster, own_ua)
    else:
        title, caption = _words_for_one_ue(now, sent, cluster, own_ua)
    if not now.channel.is_flat:
        caption += (
            f" That is at {centres_mhz(now.site.scenario.link)[0]:.3g} MHz: each subband "
            "has its own weights and phases."
        )
    if sent.idle_streams and len(idle := np.flatnonzero(sent.cluster_of_ap == NONE)):
        caption += f" Idle, but sending all the same: {named(now.site.ap_ids, idle)}."
    return Step(title, caption, Stage.PRECODING, pairs=pairs, matrices=matrices)


def _words_for_own_precoder(sent: Transmission, own_ua: Floats) -> tuple[str, str]:
    """Return the title and the caption for a precoder that the scheme has made itself."""
    where = " in the largest cluster" if sent.cluster_of_ue.max() else ""
    return "Precoding", (
        "Each AP sends a blend of the streams, which add up in the air. "
        f"Each UE's own stream arrives with {_signal_range(own_ua)}{where}."
    )


def _words_for_several_ues(
    now: Observation, sent: Transmission, cluster: Group, own_ua: Floats
) -> tuple[str, str]:
    """Return the title and the caption for a cluster that uses the link's precoder."""
    aps, ues = cluster
    link = now.site.scenario.link
    title, how = _PRECODER_WORDS[link.precoding]
    what, outcome = _what_is_known(link)
    caption = f"{how.format(what)}.{outcome} In the largest, "
    if link.precoding == "zf" and now.channel.is_flat:
        busiest = aps[int(np.linalg.norm(sent.precoder[list(aps)], axis=1).argmax())]
        caption += f"{now.site.ap_ids[busiest]} reaches its power limit first, which leaves "
    else:
        caption += "the APs' power limits leave "
    return title, f"{caption}each of the {len(ues)} UEs a signal of {_signal_range(own_ua)}."


def _words_for_one_ue(
    now: Observation, sent: Transmission, cluster: Group, own_ua: Floats
) -> tuple[str, str]:
    """Return the title and the caption for a cluster that has no UEs to separate."""
    aps, (ue,) = cluster
    at_full_power = " at full power" if sent.precoder[list(aps), ue].min() > 0.999 else ""
    return "Transmission", (
        f"Each serving AP sends one UE's signal{at_full_power}. {now.site.ue_ids[ue]} gets "
        f"{own_ua.min():.3g} µA from {named(now.site.ap_ids, aps)}."
    )


def _signal_range(signals_ua: Floats) -> str:
    """Return the signals as one φ if they read alike, and else as a range."""
    low = f"{signals_ua.min():.3g}"
    high = f"{signals_ua.max():.3g}"
    return f"φ = {low} µA" if low == high else f"{low} to {high} µA"


def _rates_caption(
    now: Observation, received: Reception, carriage: Carriage, next_average_mbps: Floats
) -> str:
    """Return the words on the rates that were carried, and how they change the PF averages."""
    rates = received.rate_mbps
    best = int(rates.argmax())
    caption = (
        f"Served: {int((rates > 0).sum())} of {counted(len(rates), 'UE')}, {rates.sum():,.0f} "
        f"Mbit/s in all. {now.site.ue_ids[best]} gets most, {rates[best]:.1f} Mbit/s, so its "
        f"average goes from {now.average_mbps[best]:.3g} to {next_average_mbps[best]:.3g}."
    )
    if lost := int(((received.sinr > 0) & (carriage.link_mbps == 0)).sum()):
        caption += f" For {counted(lost, 'scheduled UE')}, the SINR is below the lowest mode."
    if (rates == 0).any():
        caption += " The averages of the unserved fall, which raises their priority."
    return caption


def _what_is_known(link: Link) -> tuple[str, str]:
    """Return words for the channel that a cluster inverts, and a sentence on what then leaks."""
    if link.csi_error_db is not None or link.csi_age_slots or link.sounding_ms is not None:
        return "the channel as it knows it", " What it knows wrongly, leaks."
    if link.csi == "direct" and measure_of(link) == "exact":
        return "its direct light", " Reflections still leak."
    if precoder_can_leak(link):
        return "its channel", ""
    return "its channel", " So a UE hears its own stream alone."
