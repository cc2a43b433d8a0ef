"""What all panels show at one step of one slot, so that they cannot disagree."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vlcgui._arrays import NONE, Floats
from vlcgui.drawing.colours import Dashes, Theme, cluster_style
from vlcgui.drawing.shapes import Form, Marker
from vlcgui.scenario.editing.edits import FIXTURES, Key, keys_of
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario, seated_count
from vlcgui.schemes.steps import Matrix, Pair, Stage, Step, pairs_to_show
from vlcgui.simulation.mobility.walk import Walk

if TYPE_CHECKING:
    from vlcgui.simulation.playback import Frame


_LEAST_RADIUS_FOR_DASHES = 6.5  # a smaller one would look like a star


@dataclass(frozen=True, eq=False)
class Scene:
    """The devices, links and clusters at one step of one slot.

    Without a frame it has only the devices' places. A `Pair` is the indices of an AP and a UE.
    """

    scenario: Scenario
    frame: "Frame | None"
    step: Step | None
    stage: Stage
    ap_keys: list[Key]
    ue_keys: list[Key]
    points_m: dict[Key, Point]
    links: tuple[Pair, ...] = ()  # in a crowd, only the strongest
    pairs: frozenset[Pair] = frozenset()  # the chosen links
    new_pairs: frozenset[Pair] = frozenset()  # those that this step is about
    tags: dict[Key, int] | None = None  # of each device's cluster; a tag chooses the colour
    dropped: frozenset[Key] = frozenset()  # the UEs that this step crosses out
    chosen: frozenset[Key] = frozenset()  # the devices in a cluster or on a chosen link
    is_hurried: bool = False  # one of many in a second, so it may be drawn more plainly

    @property
    def rates_mbps(self) -> Floats | None:
        """The UEs' rates in this slot, or None until the step that finds them."""
        if self.frame is None or self.stage < Stage.RATES:
            return None
        return self.frame.record.received.rate_mbps

    def weight_of(self, pair: Pair) -> float:
        """Return a chosen link's share of its AP's full amplitude, or 1 before precoding."""
        if self.frame is None or self.stage < Stage.PRECODING:
            return 1.0
        return abs(self.frame.record.sent.precoder.item(pair))

    @property
    def omission(self) -> str:
        """A sentence that says so if not all links are drawn, and otherwise nothing."""
        count = np.count_nonzero(self.frame.record.csi.links) if self.frame else 0
        is_cut = 0 < len(self.links) < count
        return f"The strongest {len(self.links):,} of {count:,} links are drawn" if is_cut else ""

    @property
    def places_m(self) -> dict[Key, Point]:
        """The places of the devices, the obstacles, the seats, the zones and the radios."""
        return self.points_m | {
            (kind, each.id): (each.x_m, each.y_m)
            for kind in FIXTURES
            for each in getattr(self.scenario, kind)
        }

    @property
    def radios_m(self) -> dict[Key, Point]:
        return {("radios", each.id): (each.x_m, each.y_m) for each in self.scenario.radios}

    @property
    def seat_of_ue(self) -> dict[Key, Key]:
        """The seat of each UE that has one."""
        seat_at = {(seat.x_m, seat.y_m): ("seats", seat.id) for seat in self.scenario.seats}
        seated = self.ue_keys[len(self.scenario.ues) :][: seated_count(self.scenario)]
        return {key: seat_at[self.points_m[key]] for key in seated}

    @property
    def matrices(self) -> tuple[Matrix, ...]:
        """The matrices of this step. For a slot's outcome, they are those of its last step."""
        story = self.frame.record.story if self.frame else ()
        if self.step:
            return self.step.matrices
        return story[-1].matrices if story else ()

    def style_of(self, key: Key) -> tuple[str, Dashes] | None:
        """Return the colour and dashes of a device's cluster, or None if it is in none."""
        return cluster_style(self.tags[key]) if self.tags and key in self.tags else None

    def marker(self, key: Key, at: Point, radius: float, theme: Theme) -> Marker:
        """Return a disc for an AP or a triangle for a UE, hollow if left out of the slot."""
        style = self.style_of(key)
        is_out = self.stage > Stage.LINKS and key not in self.chosen
        if style:
            fill = style[0]
        elif key in self.chosen:
            fill = theme.faint
        else:
            fill = theme.paper
        if key[0] == "aps" and self.frame and self.stage >= Stage.PRECODING:
            is_out &= not self.frame.record.sent.idle_streams  # idle, but not off
        is_out &= radius >= _LEAST_RADIUS_FOR_DASHES
        form: Form = "circle" if key[0] == "aps" else "triangle"
        return Marker(
            at,
            form=form,
            radius=radius,
            fill=fill,
            edge=theme.ink,
            is_dashed=is_out,
            is_crossed=key in self.dropped,
            key=key,
        )


def scene_of_lamps(scenario: Scenario) -> Scene:
    """Return a scene of the room and its lamps, without the UEs and the marks of locks."""
    aps = tuple(ap.model_copy(update={"locked": False}) for ap in scenario.aps)
    return scene_of(scenario.model_copy(update={"aps": aps, "ues": (), "random_ues": 0}))


def start_points_m(scenario: Scenario) -> dict[Key, Point]:
    """Return where each device is at the start of the first snapshot."""
    return _points(scenario, Walk(scenario, 0).start_m)


def scene_of(scenario: Scenario, frame: "Frame | None" = None, step: Step | None = None) -> Scene:
    """Return the scene of a step of that frame, or without a step, of the slot's outcome.

    During a drag the frame may lag behind the scenario. Its links are then drawn between the
    scenario's places, and it is ignored if its devices are not the same.
    """
    keys = keys_of(scenario)
    aps = keys[: len(scenario.aps)]
    ues = keys[len(scenario.aps) :]
    if frame is None or (frame.scenario is not scenario and keys_of(frame.scenario) != keys):
        return Scene(
            scenario=scenario,
            frame=None,
            step=None,
            stage=Stage.LINKS,
            ap_keys=aps,
            ue_keys=ues,
            points_m=start_points_m(scenario),
        )
    csi = frame.record.csi  # the links are drawn as the APs know them
    sent = frame.record.sent
    is_current = frame.scenario == scenario
    points_m = (
        _points(scenario, frame.record.channel.ue_position_m)
        if is_current
        else start_points_m(scenario)
    )
    outcome = np.append(sent.cluster_of_ap, sent.cluster_of_ue).tolist()
    tags = {key: frame.cluster_tags[n] for key, n in zip(keys, outcome, strict=True) if n != NONE}
    if step is None:
        step = Step(
            title="",
            caption="",
            stage=Stage.RATES,
            pairs=pairs_to_show(csi.links & sent.together, csi.los_gain),
        )
    elif step.stage < Stage.CLUSTERS:
        labels = np.append(*step.clusters).tolist() if step.clusters else []
        tags = _tentative_tags(dict(zip(keys, labels, strict=False)), tags)
    shown = {*pairs_to_show(csi.links, csi.los_gain), *step.pairs, *step.new_pairs}
    links = tuple(sorted(shown, key=lambda pair: pair[::-1]))
    chosen = {*tags, *(key for ap, ue in step.pairs for key in (aps[ap], ues[ue]))}
    if step.stage >= Stage.RATES:  # a UE on WiFi alone is served too
        chosen.update(ues[ue] for ue in np.flatnonzero(frame.record.received.rate_mbps))
    return Scene(
        scenario=scenario,
        frame=frame,
        step=step if step.title else None,
        stage=step.stage,
        ap_keys=aps,
        ue_keys=ues,
        points_m=points_m,
        links=links,
        pairs=frozenset(step.pairs),
        new_pairs=frozenset(step.new_pairs),
        tags=tags,
        dropped=frozenset(ues[ue] for ue in step.dropped_ues),
        chosen=frozenset(chosen),
    )


def _points(scenario: Scenario, ue_points_m: Floats) -> dict[Key, Point]:
    points_m = [(ap.x_m, ap.y_m) for ap in scenario.aps] + [(x, y) for x, y in ue_points_m.tolist()]
    return dict(zip(keys_of(scenario), points_m, strict=True))


def _tentative_tags(labels: dict[Key, int], final_tags: dict[Key, int]) -> dict[Key, int]:
    """Return each device's tag while clusters are still forming.

    A tentative cluster wears the colour of the cluster that it will become, if that is free.
    """
    tag_of_label: dict[int, int] = {}
    spare = max(final_tags.values(), default=-1) + 1
    for key, label in labels.items():
        if label != NONE and label not in tag_of_label:
            tag = final_tags.get(key)
            if tag is None or tag in tag_of_label.values():
                tag = spare
                spare += 1
            tag_of_label[label] = tag
    return {key: tag_of_label[label] for key, label in labels.items() if label != NONE}
