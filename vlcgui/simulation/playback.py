"""A run that can be entered at any slot, forwards or backwards."""

from collections import Counter, OrderedDict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from vlcgui._arrays import Floats
from vlcgui.network.graph import Group, components, groups
from vlcgui.network.site import Site
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.metrics import SchemeResult, Tally
from vlcgui.simulation.slots import SlotRecord, run_snapshot, with_story

_TRAIL_SLOTS = 12
_MOST_BOOKMARKS = 128
_MOST_RECENT_FRAMES, _MOST_RECENT_GAINS = 32, 3_000_000


@dataclass(frozen=True, eq=False)
class Frame:
    """One slot of the watched scheme, and every scheme's figures up to and including it."""

    scenario: Scenario
    scheme: str
    index: int  # counted through all snapshots
    record: SlotRecord
    results: dict[str, SchemeResult]
    components: list[Group]
    cluster_tags: tuple[int, ...]  # by cluster; a cluster keeps its tag from slot to slot
    trail_m: tuple[Floats, ...]  # the UEs' positions in this slot and some before, the latest first
    beside: "Frame | None" = None  # the same slot under a second scheme
    is_draft: bool = False  # its later bounces are rough


@dataclass
class _Cursor:
    """All that the run needs in order to go on from slot `index`."""

    index: int
    tallies: list[Tally]
    averages: list[Floats]
    tags_of_aps: list[dict[int, int]]  # for each scheme on show
    trail_m: tuple[Floats, ...] = ()

    def copy(self) -> "_Cursor":
        return replace(self, tallies=[tally.copy() for tally in self.tallies])


class Playback:
    """Going back replays from a bookmark, so memory stays bounded however long the run is."""

    def __init__(
        self,
        scenario: Scenario,
        schemes: Sequence[Scheme],
        watched: Scheme,
        beside: Scheme | None = None,
        is_draft: bool = False,
    ) -> None:
        self._site = Site(scenario, is_draft)
        self._names = [scheme.name for scheme in schemes]
        self._deciders = [scheme.load() for scheme in schemes]
        self._shown = [schemes.index(scheme) for scheme in (watched, beside) if scheme]
        tallies = [Tally(len(self._site.ue_ids), scenario.link.bandwidth_mhz) for _ in schemes]
        self._cursor = _Cursor(0, tallies, [], [{} for _ in self._shown])
        self._bookmarks = {0: self._cursor.copy()}
        self._bookmark_every = 10
        self._recent: OrderedDict[int, Frame] = OrderedDict()
        self._slots: Iterator[list[SlotRecord]] | None = None

    @property
    def slots_done(self) -> int:
        return self._cursor.index

    def frame(
        self,
        index: int,
        narrate: bool = False,
        enough: Callable[[], bool] = lambda: False,
    ) -> Frame:
        """The frame of that slot, or of an earlier one on the way if `enough` says so."""
        frame = self._recent.pop(index, None) or self._run_to(index, enough)
        if narrate and not frame.record.story:
            told = with_story(self._site, self._deciders[self._shown[0]], frame.record)
            frame = replace(frame, record=told)
        self._recent[frame.index] = frame
        most = min(_MOST_RECENT_FRAMES, 1 + _MOST_RECENT_GAINS // (1 + frame.record.priority.size))
        if len(self._recent) > most:
            self._recent.popitem(last=False)
        return frame

    def _run_to(self, index: int, enough: Callable[[], bool]) -> Frame:
        nearest = max(mark for mark in self._bookmarks if mark <= index)
        if not nearest <= self._cursor.index <= index:
            self._cursor, self._slots = self._bookmarks[nearest].copy(), None
        shown = self._advance()
        while self._cursor.index <= index and not enough():
            shown = self._advance()
        results = {n: t.result() for n, t in zip(self._names, self._cursor.tallies, strict=True)}
        parts, frame = components(shown[0][1].known.links), None
        for name, record, tags in reversed(shown):
            reached = self._cursor.index - 1
            frame = Frame(
                self._site.scenario,
                name,
                reached,
                record,
                results,
                parts,
                tags,
                self._cursor.trail_m,
                frame,
                self._site.optics.is_draft,
            )
        assert frame is not None
        return frame

    def _advance(self) -> list[tuple[str, SlotRecord, tuple[int, ...]]]:
        cursor, slot_count = self._cursor, self._site.scenario.run.slots
        snapshot, slot = divmod(cursor.index, slot_count)
        slots, self._slots = self._slots, None  # an exception ends a generator for good
        if slots is None or slot == 0:
            resume = (slot, cursor.averages) if slot else None
            slots = run_snapshot(self._site, self._deciders, snapshot, resume)
        records = next(slots)
        self._slots = slots
        for tally, record in zip(cursor.tallies, records, strict=True):
            tally.add(record)
            if slot == slot_count - 1:
                tally.end_snapshot()
        shown, remembered = [], []
        for position, tag_of_ap in zip(self._shown, cursor.tags_of_aps, strict=True):
            sent = records[position].sent
            clusters = [aps for aps, _ in groups(sent.cluster_of_ap, sent.cluster_of_ue)]
            tags = inherit_tags(clusters, tag_of_ap)
            shown.append((self._names[position], records[position], tags))
            worn = {ap: tag for aps, tag in zip(clusters, tags, strict=True) for ap in aps}
            remembered.append(tag_of_ap | worn)
        cursor.tags_of_aps = remembered
        cursor.averages = [record.next_average_mbps for record in records]
        earlier_m = cursor.trail_m[:_TRAIL_SLOTS] if slot else ()
        cursor.trail_m = (records[0].channel.ue_position_m.copy(), *earlier_m)
        cursor.index += 1
        self._bookmark()
        return shown

    def _bookmark(self) -> None:
        if self._cursor.index % self._bookmark_every == 0:
            self._bookmarks[self._cursor.index] = self._cursor.copy()
        if len(self._bookmarks) > _MOST_BOOKMARKS:
            every = self._bookmark_every = 2 * self._bookmark_every
            self._bookmarks = {n: mark for n, mark in self._bookmarks.items() if n % every == 0}


def inherit_tags(clusters: Sequence[Sequence[int]], tag_of_ap: dict[int, int]) -> tuple[int, ...]:
    """Each old tag goes to the cluster with most of its APs; other clusters get unused ones."""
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
