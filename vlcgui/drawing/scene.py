"""What all panels show at one step of one slot, so that they cannot disagree."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vlcgui._arrays import NONE, Floats
from vlcgui.drawing.colours import Dashes, Theme, cluster_style
from vlcgui.drawing.shapes import Form, Marker
from vlcgui.scenario.editing.edits import Key, keys_of
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario, seated_count
from vlcgui.schemes.steps import Matrix, Pair, Stage, Step, pairs_to_show
from vlcgui.simulation.mobility.walk import Walk

if TYPE_CHECKING:
    from vlcgui.simulation.playback import Frame


_LEAST_RADIUS_FOR_DASHES = 6.5  # a smaller one would look like a star


@dataclass(frozen=True, eq=False)
class Scene:
    scenario: Scenario
    frame: "Frame | None"
    step: Step | None
    stage: Stage
    ap_keys: list[Key]
    ue_keys: list[Key]
    points_m: dict[Key, Point]
    links: tuple[Pair, ...] = ()  # in a crowd, only the strongest
    pairs: frozenset[Pair] = frozenset()  # the chosen links
    new_pairs: frozenset[Pair] = frozenset()
    tags: dict[Key, int] | None = None  # the cluster of each device that is in one
    dropped: frozenset[Key] = frozenset()
    chosen: frozenset[Key] = frozenset()
    is_hurried: bool = False  # one of many in a second, so it may be drawn more plainly

    @property
    def rates_mbps(self) -> Floats | None:
        if self.frame is None or self.stage < Stage.RATES:
            return None
        return self.frame.record.received.rate_mbps

    def weight_of(self, pair: Pair) -> float:
        """Of a chosen link: its share of the AP's full amplitude, once that is known."""
        if self.frame is None or self.stage < Stage.PRECODING:
            return 1.0
        return abs(self.frame.record.sent.precoder.item(pair))

    @property
    def omission(self) -> str:
        """Says so, if not all links are drawn."""
        count = np.count_nonzero(self.frame.record.csi.links) if self.frame else 0
        is_cut = 0 < len(self.links) < count
        return f"The strongest {len(self.links):,} of {count:,} links are drawn" if is_cut else ""

    @property
    def places_m(self) -> dict[Key, Point]:
        """Of the devices, the obstacles, the seats and the zones."""
        return self.points_m | {
            (kind, each.id): (each.x_m, each.y_m)
            for kind in ("obstacles", "seats", "zones")
            for each in getattr(self.scenario, kind)
        }

    @property
    def seat_of_ue(self) -> dict[Key, Key]:
        """The seat of each UE that has one."""
        seat_at = {(seat.x_m, seat.y_m): ("seats", seat.id) for seat in self.scenario.seats}
        seated = self.ue_keys[len(self.scenario.ues) :][: seated_count(self.scenario)]
        return {key: seat_at[self.points_m[key]] for key in seated}

    @property
    def matrices(self) -> tuple[Matrix, ...]:
        story = self.frame.record.story if self.frame else ()
        return self.step.matrices if self.step else story[-1].matrices if story else ()

    def style_of(self, key: Key) -> tuple[str, Dashes] | None:
        return cluster_style(self.tags[key]) if self.tags and key in self.tags else None

    def marker(self, key: Key, at: Point, radius: float, theme: Theme) -> Marker:
        """APs are discs and UEs triangles; those left out of the slot are hollow."""
        style = self.style_of(key)
        is_out = self.stage > Stage.LINKS and key not in self.chosen
        fill = style[0] if style else theme.faint if key in self.chosen else theme.paper
        if key[0] == "aps" and self.frame and self.stage >= Stage.PRECODING:
            is_out &= not self.frame.record.sent.idle_streams  # idle, but not off
        is_out &= radius >= _LEAST_RADIUS_FOR_DASHES
        form: Form = "circle" if key[0] == "aps" else "triangle"
        return Marker(at, form, radius, fill, theme.ink, is_out, key in self.dropped, key)


def scene_of_lamps(scenario: Scenario) -> Scene:
    """Without the UEs, and without the marks of locks."""
    aps = tuple(ap.model_copy(update={"locked": False}) for ap in scenario.aps)
    return scene_of(scenario.model_copy(update={"aps": aps, "ues": (), "random_ues": 0}))


def start_points_m(scenario: Scenario) -> dict[Key, Point]:
    return _points(scenario, Walk(scenario, 0).start_m)


def scene_of(scenario: Scenario, frame: "Frame | None" = None, step: Step | None = None) -> Scene:
    """Without a step, the slot's outcome. During a drag the frame may lag behind the scenario."""
    keys = keys_of(scenario)
    aps = keys[: len(scenario.aps)]
    ues = keys[len(scenario.aps) :]
    if frame is None or (frame.scenario is not scenario and keys_of(frame.scenario) != keys):
        return Scene(scenario, None, None, Stage.LINKS, aps, ues, start_points_m(scenario))
    channel, sent = frame.record.csi, frame.record.sent  # the links that the APs go by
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
            "", "", Stage.RATES, pairs_to_show(channel.links & sent.together, channel.los_gain)
        )
    elif step.stage < Stage.CLUSTERS:
        labels = np.append(*step.clusters).tolist() if step.clusters else []
        tags = _tentative_tags(dict(zip(keys, labels, strict=False)), tags)
    shown = {*pairs_to_show(channel.links, channel.los_gain), *step.pairs, *step.new_pairs}
    links = tuple(sorted(shown, key=lambda pair: pair[::-1]))
    chosen = {*tags, *(key for ap, ue in step.pairs for key in (aps[ap], ues[ue]))}
    return Scene(
        scenario,
        frame,
        step if step.title else None,
        step.stage,
        aps,
        ues,
        points_m,
        links,
        frozenset(step.pairs),
        frozenset(step.new_pairs),
        tags,
        frozenset(ues[ue] for ue in step.dropped_ues),
        frozenset(chosen),
    )


def _points(scenario: Scenario, ue_points_m: Floats) -> dict[Key, Point]:
    points_m = [(ap.x_m, ap.y_m) for ap in scenario.aps] + [(x, y) for x, y in ue_points_m.tolist()]
    return dict(zip(keys_of(scenario), points_m, strict=True))


def _tentative_tags(labels: dict[Key, int], final_tags: dict[Key, int]) -> dict[Key, int]:
    """A tentative cluster wears the colour of the cluster that it will become, if that is free."""
    tag_of_label: dict[int, int] = {}
    spare = max(final_tags.values(), default=-1) + 1
    for key, label in labels.items():
        if label != NONE and label not in tag_of_label:
            tag = final_tags.get(key)
            if tag is None or tag in tag_of_label.values():
                tag = spare
                spare = spare + 1
            tag_of_label[label] = tag
    return {key: tag_of_label[label] for key, label in labels.items() if label != NONE}
