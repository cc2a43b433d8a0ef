"""The steps that the stories of several schemes share."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats
from vlcgui._checkpoint import checkpoint
from vlcgui._wording import counted, listed, named
from vlcgui.network.graph import Group, components, groups, label_components
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.protocol import Reception
from vlcgui.schemes.protocol import Situation
from vlcgui.schemes.steps import Matrix, Pair, Stage, Step


def links_step(now: Situation) -> Step:
    links = now.channel.links
    parts = components(links)
    caption = (
        f"A link joins a UE to each AP in its view: {counted(int(links.sum()), 'link')} in "
        f"{counted(len(parts), 'independent component')}."
    )
    if len(dark := np.flatnonzero(~links.any(axis=1))):
        caption += f" No AP is in view of {named(now.site.ue_ids, dark)}."
    matrices = link_tables(now, "LOS gain × 10⁶", now.channel.los_gain * 1e6)
    return Step("Links and components", caption, Stage.LINKS, matrices=matrices)


def priorities_step(now: Situation) -> Step:
    ue, ap = divmod(int(now.priority.argmax()), now.priority.shape[1])
    caption = (
        "A link's priority is 1 / (distance³ × the UE's average rate), so near and neglected UEs "
        f"come first. The highest is {now.site.ap_ids[ap]}–{now.site.ue_ids[ue]}: "
        f"1 / ({now.channel.distance_m[ue, ap]:.2f}³ × {now.average_mbps[ue]:.3g}) = "
        f"{now.priority[ue, ap]:.3g}."
    )
    return Step(
        "Priorities", caption, Stage.LINKS, new_pairs=((ap, ue),), matrices=priority_tables(now)
    )


def formation_step(now: Situation, title: str, caption: str, on: Bools, before: Bools) -> Step:
    """A step that shows a whole formation, and marks how it differs from the one before."""
    ap_count, links = len(now.site.ap_ids), now.channel.links
    pairs = now.pairs(links & on[:ap_count] & on[ap_count:, None])
    return Step(
        title,
        caption,
        pairs=pairs,
        new_pairs=tuple((a, u) for a, u in pairs if not (before[a] and before[ap_count + u])),
        dropped_ues=tuple(np.flatnonzero((before & ~on)[ap_count:]).tolist()),
        clusters=label_components(links, on[:ap_count], on[ap_count:]),
        matrices=priority_tables(now, pairs),
    )


def priority_tables(now: Situation, chosen: Iterable[Pair] = ()) -> tuple[Matrix, ...]:
    return link_tables(now, "Priority ω", now.priority, chosen)


def link_tables(
    now: Situation, title: str, values: Floats, chosen: Iterable[Pair] = ()
) -> tuple[Matrix, ...]:
    """Values [UE, AP] on the links: a table for each component, the largest first."""
    checkpoint()
    if title not in now.tables:
        on_links = np.where(now.channel.links, values, np.nan).T
        now.tables[title] = [
            now.table(
                f"{title}, {group_name(now, (aps, ues))}", on_links[np.ix_(aps, ues)], aps, ues
            )
            for aps, ues in largest_first(components(now.channel.links))
        ]
    tables = now.tables[title]
    places = {
        device: (number, place)
        for number, table in enumerate(tables)
        for devices in (table.row_devices, table.column_devices)
        for place, device in enumerate(devices)
    }
    stars: list[set[tuple[int, int]]] = [set() for _ in tables]
    for ap, ue in chosen:
        number, row = places["aps", ap]
        stars[number].add((row, places["ues", ue][1]))
    return tuple(replace(t, starred=frozenset(s)) for t, s in zip(tables, stars, strict=True))


def largest_first(parts: list[Group]) -> list[Group]:
    return sorted(parts, key=lambda part: -len(part[0]) * len(part[1]))


def group_name(now: Situation, group: Group) -> str:
    return named(now.site.ap_ids, group[0])


def outcome_steps(
    now: Situation, sent: Transmission, received: Reception, next_average_mbps: Floats
) -> list[Step]:
    clusters = largest_first(groups(sent.cluster_of_ap, sent.cluster_of_ue))
    if not clusters:
        return [Step("Rates", "Nobody is served in this slot.", Stage.RATES)]
    pairs = now.pairs(now.channel.links & sent.together)
    matrices = tuple(
        matrix for cluster in clusters for matrix in _cluster_tables(now, sent, cluster)
    )
    steps = [_precoding_step(now, sent, clusters[0], pairs, matrices)]
    if any(len(aps) > 1 for aps, _ in clusters):
        steps.insert(0, _clusters_step(now, sent, clusters, pairs, matrices[::3]))
    return [*steps, _rates_step(now, received, next_average_mbps, pairs, matrices)]


def _cluster_tables(now: Situation, sent: Transmission, cluster: Group) -> list[Matrix]:
    aps, ues = cluster
    name = group_name(now, cluster)
    los_ua = now.channel.los_a[np.ix_(ues, aps)] * 1e6
    precoder = sent.precoder[np.ix_(aps, ues)]
    heard_ua = los_ua @ precoder
    heard_ua[abs(heard_ua) < 1e-9 * abs(heard_ua).max()] = 0
    devices = tuple(("ues", ue) for ue in ues)
    return [
        now.table(f"Channel Sᵀ (µA), {name}", los_ua.T, aps, ues),
        now.table(f"Precoder W, {name}", precoder, aps, ues),
        Matrix(f"Heard, S·W (µA), {name}", heard_ua, devices, devices),
    ]


def _clusters_step(
    now: Situation,
    sent: Transmission,
    clusters: list[Group],
    pairs: tuple[Pair, ...],
    matrices: tuple[Matrix, ...],
) -> Step:
    aps, ues = clusters[0]
    caption = (
        f"APs cooperate to serve the scheduled UEs in {counted(len(clusters), 'cluster')}. The "
        f"largest has {counted(len(aps), 'AP')} ({named(now.site.ap_ids, aps)}) and "
        f"{counted(len(ues), 'UE')}."
    )
    if dropped := sent.inseparable_ues:
        caption += f" ZF cannot tell {named(now.site.ue_ids, dropped)} from the rest: unscheduled."
    return Step(
        "Cooperation and clusters", caption, Stage.CLUSTERS, pairs, (), dropped, None, matrices
    )


def _precoding_step(
    now: Situation,
    sent: Transmission,
    cluster: Group,
    pairs: tuple[Pair, ...],
    matrices: tuple[Matrix, ...],
) -> Step:
    aps, ues = cluster
    signal_ua = now.channel.los_a[ues[0]] @ sent.precoder[:, ues[0]] * 1e6
    if len(ues) > 1:
        busiest = aps[int(np.linalg.norm(sent.precoder[list(aps)], axis=1).argmax())]
        title = "Zero-forcing"
        caption = (
            "Each cluster inverts its channel, so that a UE hears its own stream alone. In the "
            f"largest, {now.site.ap_ids[busiest]} reaches its power limit first, which leaves "
            f"each of the {len(ues)} UEs a signal of φ = {signal_ua:.3g} µA."
        )
    else:
        title = "Transmission"
        caption = (
            f"Each serving AP sends one UE's signal at full power. {now.site.ue_ids[ues[0]]} gets "
            f"{signal_ua:.3g} µA from {named(now.site.ap_ids, aps)}."
        )
    if sent.idle_streams and len(idle := np.flatnonzero(sent.cluster_of_ap == NONE)):
        caption += f" Idle, but sending all the same: {named(now.site.ap_ids, idle)}."
    return Step(title, caption, Stage.PRECODING, pairs, matrices=matrices)


def _rates_step(
    now: Situation,
    received: Reception,
    next_average_mbps: Floats,
    pairs: tuple[Pair, ...],
    matrices: tuple[Matrix, ...],
) -> Step:
    rates = received.rate_mbps
    best = int(rates.argmax())
    caption = (
        f"Served: {int((rates > 0).sum())} of {counted(len(rates), 'UE')}, {rates.sum():,.0f} "
        f"Mbit/s in all. {now.site.ue_ids[best]} gets most, {rates[best]:.1f} Mbit/s, so its "
        f"average goes from {now.average_mbps[best]:.3g} to {next_average_mbps[best]:.3g}."
    )
    if (rates == 0).any():
        caption += " The averages of the unserved fall, which raises their priority."
    return Step("Rates and PF update", caption, Stage.RATES, pairs, matrices=matrices)


def pair_list(now: Situation, pairs: Iterable[Pair], verb: str, values: Floats) -> str:
    """Such as "A1 picks U2 (0.12); A3 picks U4 (0.3)"."""
    aps, ues = now.site.ap_ids, now.site.ue_ids
    return listed((f"{aps[a]} {verb} {ues[u]} ({values[u, a]:.3g})" for a, u in pairs), 4, "; ")
