"""A run that can be entered at any slot, forwards or backwards."""

from collections import Counter, OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from vlcgui._arrays import Floats
from vlcgui.network.graph import Group, components, groups
from vlcgui.network.site import Site
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.environment import Environment, environment_of
from vlcgui.simulation.episode import SlotRecord, run_slots, with_story
from vlcgui.simulation.metrics.result import SchemeResult
from vlcgui.simulation.metrics.tally import Tally, Totals
from vlcgui.simulation.state import State

_TRAIL_SLOTS = 12  # earlier positions that a frame keeps, to draw a trail behind each UE
# More bookmarks and frames make going back quicker, and take more memory.
_FIRST_BOOKMARK_GAP = 10  # slots; it doubles whenever there are too many bookmarks
_MOST_BOOKMARKS = 128
_MOST_RECENT_FRAMES = 32
_MOST_RECENT_GAINS = 3_000_000  # in all those frames, so that a large network keeps fewer


@dataclass(frozen=True, eq=False)
class Frame:
    """One slot of the watched scheme, and every scheme's figures up to and including it."""

    scenario: Scenario
    scheme: Scheme
    index: int  # counted through all snapshots
    record: SlotRecord  # of its one snapshot
    results: dict[str, SchemeResult]
    components: list[Group]  # the connected components of the link graph
    cluster_tags: tuple[int, ...]  # by cluster; a cluster keeps its tag from slot to slot
    trail_m: tuple[Floats, ...]  # the UEs' positions in this slot and some before, the latest first
    beside: "Frame | None" = None  # the same slot under a second scheme
    is_draft: bool = False  # its later bounces are rough


@dataclass(frozen=True)
class _Cursor:
    """All that the run needs in order to go on from slot `index`. Nothing in it ever changes."""

    index: int
    states: list[State]  # for each scheme; none at the start of a snapshot
    finished: list[Totals]  # for each scheme, of the earlier snapshots
    under_way: list[Tally]  # for each scheme, of the snapshot of the slot before
    tags_of_aps: list[dict[int, int]]  # for each scheme on show, the tag that each AP last had
    trail_m: tuple[Floats, ...] = ()


class _Shown(NamedTuple):
    """One slot of a scheme that is on show."""

    scheme: Scheme
    record: SlotRecord
    cluster_tags: tuple[int, ...]


class Playback:
    """A run of several schemes, of which any slot can be shown as a `Frame`.

    Going back replays from a bookmark, so memory stays bounded however long the run is.
    """

    def __init__(
        self,
        scenario: Scenario,
        schemes: Sequence[Scheme],
        watched: Scheme,
        beside: Scheme | None = None,
        is_draft: bool = False,
    ) -> None:
        self._site = Site(scenario, is_draft)
        self._schemes = schemes
        self._schedulers = [scheme.scheduler() for scheme in schemes]
        self._shown = [schemes.index(scheme) for scheme in (watched, beside) if scheme]
        self._cursor = _Cursor(
            index=0,
            states=[],
            finished=[Totals(scenario) for _ in schemes],
            under_way=[],
            tags_of_aps=[{} for _ in self._shown],
        )
        self._bookmarks = {0: self._cursor}
        self._bookmark_every = _FIRST_BOOKMARK_GAP
        self._recent: OrderedDict[int, Frame] = OrderedDict()
        self._environment: Environment | None = None

    @property
    def slots_done(self) -> int:
        return self._cursor.index

    def frame(
        self,
        index: int,
        narrate: bool = False,
        enough: Callable[[], bool] = lambda: False,
    ) -> Frame:
        """Return the frame of that slot, or of an earlier one on the way once `enough()` is true.

        With `narrate`, the frame's record has the story of its decision.
        """
        frame = self._recent.pop(index, None) or self._run_to(index, enough)
        if narrate and not frame.record.story:
            told = with_story(self._site, self._schedulers[self._shown[0]], frame.record)
            frame = replace(frame, record=told)
        self._recent[frame.index] = frame
        most = min(_MOST_RECENT_FRAMES, 1 + _MOST_RECENT_GAINS // (1 + frame.record.priority.size))
        if len(self._recent) > most:
            self._recent.popitem(last=False)
        return frame

    def _run_to(self, index: int, enough: Callable[[], bool]) -> Frame:
        """Run up to that slot, from the cursor or from the last bookmark, whichever is nearer."""
        nearest = max(mark for mark in self._bookmarks if mark <= index)
        if not nearest <= self._cursor.index <= index:
            self._cursor = self._bookmarks[nearest]
        shown = self._advance()
        while self._cursor.index <= index and not enough():
            shown = self._advance()
        return self._frame_of(shown)

    def _frame_of(self, shown: list[_Shown]) -> Frame:
        """Return the frame of the slot just run: the watched scheme's, with the other beside it."""
        cursor = self._cursor
        results = {
            scheme.name: cursor.finished[n].plus(cursor.under_way[n]).result()
            for n, scheme in enumerate(self._schemes)
        }
        link_components = components(shown[0].record.csi.links)
        frame = None
        for each in reversed(shown):
            frame = Frame(
                scenario=self._site.scenario,
                scheme=each.scheme,
                index=cursor.index - 1,
                record=each.record,
                results=results,
                components=link_components,
                cluster_tags=each.cluster_tags,
                trail_m=cursor.trail_m,
                beside=frame,
                is_draft=self._site.optics.is_draft,
            )
        assert frame is not None
        return frame

    def _advance(self) -> list[_Shown]:
        """Run one slot. If that is stopped half way, the cursor stays where it was."""
        slot_count = self._site.scenario.run.slots
        cursor = self._cursor
        snapshot, slot = divmod(cursor.index, slot_count)
        if self._environment is None or self._environment.snapshots[0] != snapshot:
            self._environment = environment_of(self._site, [snapshot])
        records = next(run_slots(self._environment, self._schedulers, cursor.states))
        finished, under_way = self._metrics_with(records, is_first_slot=slot == 0)
        shown, tags_of_aps = self._tagged(records)
        earlier_m = cursor.trail_m[:_TRAIL_SLOTS] if slot else ()
        self._cursor = _Cursor(
            index=cursor.index + 1,
            states=[] if slot == slot_count - 1 else [record.next_state for record in records],
            finished=finished,
            under_way=under_way,
            tags_of_aps=tags_of_aps,
            trail_m=(shown[0].record.channel.ue_position_m.copy(), *earlier_m),
        )
        self._bookmark()
        return shown

    def _metrics_with(
        self, records: list[SlotRecord], is_first_slot: bool
    ) -> tuple[list[Totals], list[Tally]]:
        """Return the next cursor's `finished` and `under_way`, with one more record a scheme."""
        cursor = self._cursor
        finished = cursor.finished
        if is_first_slot:
            under_way = [Tally.empty(self._site.scenario.link.bandwidth_mhz) for _ in records]
            if cursor.under_way:  # of the snapshot that has just ended
                finished = list(map(Totals.plus, finished, cursor.under_way))
        else:
            under_way = [tally.copy() for tally in cursor.under_way]
        for tally, record in zip(under_way, records, strict=True):
            tally.add(record)
        return finished, under_way

    def _tagged(self, records: list[SlotRecord]) -> tuple[list[_Shown], list[dict[int, int]]]:
        """Return the slots of the schemes on show, and the next cursor's `tags_of_aps`."""
        shown = []
        tags_of_aps = []
        for position, tag_of_ap in zip(self._shown, self._cursor.tags_of_aps, strict=True):
            record = records[position][0]
            members = groups(record.sent.cluster_of_ap, record.sent.cluster_of_ue)
            clusters = [aps for aps, _ in members]
            tags = inherit_tags(clusters, tag_of_ap)
            shown.append(_Shown(self._schemes[position], record, tags))
            new_tags = {ap: tag for aps, tag in zip(clusters, tags, strict=True) for ap in aps}
            tags_of_aps.append(tag_of_ap | new_tags)
        return shown, tags_of_aps

    def _bookmark(self) -> None:
        """Keep the cursor if a bookmark is due, and drop every other one if there are too many."""
        if self._cursor.index % self._bookmark_every == 0:
            self._bookmarks[self._cursor.index] = self._cursor
        if len(self._bookmarks) > _MOST_BOOKMARKS:
            self._bookmark_every *= 2
            self._bookmarks = {
                index: mark
                for index, mark in self._bookmarks.items()
                if index % self._bookmark_every == 0
            }


def inherit_tags(clusters: Sequence[Sequence[int]], tag_of_ap: dict[int, int]) -> tuple[int, ...]:
    """Return a tag for each cluster of APs, so that a cluster keeps its colour between slots.

    Each old tag goes to the cluster with most of its APs. The other clusters get unused ones.
    """
    claims = Counter(
        (number, tag_of_ap[ap])
        for number, aps in enumerate(clusters)
        for ap in aps
        if ap in tag_of_ap
    )
    tags: dict[int, int] = {}
    taken: set[int] = set()
    for (number, tag), _ in claims.most_common():
        if number not in tags and tag not in taken:
            tags[number] = tag
            taken.add(tag)
    unused = (tag for tag in range(len(clusters)) if tag not in taken)
    return tuple(tags[n] if n in tags else next(unused) for n in range(len(clusters)))
