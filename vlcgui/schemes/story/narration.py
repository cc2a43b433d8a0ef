"""The steps that the stories of several schemes share."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._wording import counted, listed, named
from vlcgui.network.graph import Group, components, label_components
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.steps import Matrix, Pair, Stage, Step


def links_step(now: Observation, absence: Ints, age_slots: int) -> Step:
    """Return the step that shows the link graph, and says how well the APs know it.

    `absence` [UE] tells who is left out of it, and `age_slots` how old the APs' knowledge is.
    """
    links = now.channel.links
    caption = (
        f"A link joins a UE to each AP in its view: {counted(int(links.sum()), 'link')} in "
        f"{counted(len(components(links)), 'independent component')}."
    )
    if len(dark := np.flatnonzero(~links.any(axis=1) & (absence == 0))):
        caption += f" No AP is in view of {named(now.site.ue_ids, dark)}."
    link = now.site.scenario.link
    if age_slots:
        age = counted(age_slots, "slot")
        caption += f" These are the links that the APs know: those of {age} ago."
    if link.csi_error_db is not None:
        caption += f" Their gains are known with an error of {link.csi_error_db:g} dB."
    matrices = link_tables(now, "LOS gain × 10⁶", now.channel.los_gain * 1e6)
    return Step("Links and components", caption, Stage.LINKS, matrices=matrices)


def priorities_step(now: Observation) -> Step:
    """Return the step that explains the priority ω, with the highest one as its example."""
    ue, ap = divmod(int(now.priority.argmax()), now.priority.shape[1])
    average = f"{now.average_mbps[ue]:.3g}"
    rule = "1 / (distance³ × the UE's average rate), so near"
    example = f"1 / ({now.channel.distance_m[ue, ap]:.2f}³ × {average})"
    if not now.site.has_distances:
        rule = "its gain / the UE's average rate, so strong"
        example = f"{now.channel.los_gain[ue, ap]:.3g} / {average}"
    caption = (
        f"A link's priority is {rule} and neglected UEs come first. The highest is "
        f"{now.site.ap_ids[ap]}–{now.site.ue_ids[ue]}: {example} = {now.priority[ue, ap]:.3g}."
    )
    return Step(
        "Priorities", caption, Stage.LINKS, new_pairs=((ap, ue),), matrices=priority_tables(now)
    )


def formation_step(now: Observation, title: str, caption: str, on: Bools, before: Bools) -> Step:
    """Return a step that shows the devices `on` (APs first), and marks changes from `before`."""
    ap_count = len(now.site.ap_ids)
    links = now.channel.links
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


def priority_tables(now: Observation, chosen: Iterable[Pair] = ()) -> tuple[Matrix, ...]:
    """Return the tables of the priorities, with a star on each chosen pair."""
    return link_tables(now, "Priority ω", now.priority, chosen)


def link_tables(
    now: Observation, title: str, values: Floats, chosen: Iterable[Pair] = ()
) -> tuple[Matrix, ...]:
    """Return a table of the values [UE, AP] on the links of each component, the largest first.

    The chosen pairs are starred. Tables are kept by title, so a title's first values are its only
    ones in a slot.
    """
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


def largest_first(groups: list[Group]) -> list[Group]:
    """Return the groups by falling size of their matrices, APs × UEs."""
    return sorted(groups, key=lambda group: -len(group[0]) * len(group[1]))


def group_name(now: Observation, group: Group) -> str:
    return named(now.site.ap_ids, group[0])


def pair_list(now: Observation, pairs: Iterable[Pair], verb: str, values: Floats) -> str:
    """Return pairs and their values [UE, AP] in words, such as "A1 picks U2 (0.12); A3 ..."."""
    aps = now.site.ap_ids
    ues = now.site.ue_ids
    return listed((f"{aps[a]} {verb} {ues[u]} ({values[u, a]:.3g})" for a, u in pairs), 4, "; ")
