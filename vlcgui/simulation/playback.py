"""A run that can be entered at any slot, forwards or backwards."""

from collections import Counter, OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from weakref import WeakValueDictionary

from vlcgui._arrays import NONE, Floats
from vlcgui._results import Origin
from vlcgui.network.graph import Group, components, groups
from vlcgui.network.own_gains import OwnGains
from vlcgui.network.site import Site
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.memory import Memory
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.channels import gains_in_slot
from vlcgui.simulation.environment import Environment, environment_of
from vlcgui.simulation.episode import run_slots, with_story
from vlcgui.simulation.metrics.history import History, bin_count
from vlcgui.simulation.metrics.result import SchemeResult
from vlcgui.simulation.metrics.tally import Tally, Totals
from vlcgui.simulation.origins import origin_of
from vlcgui.simulation.record import SlotRecord
from vlcgui.simulation.state import State

_TRAIL_SLOTS = 12  # earlier positions that a frame keeps, to draw a trail behind each UE
# More bookmarks and frames make going back quicker, and take more memory.
_FIRST_BOOKMARK_GAP = 10  # slots; it doubles whenever there are too many bookmarks
_MOST_BOOKMARKS = 512  # so many leave 80 slots to replay in a minute of 30,000
_MOST_UES_IN_BOOKMARKS = 30_000  # in all of them, so that a crowd keeps fewer
_FEWEST_BOOKMARKS = 128
_MOST_BINS_IN_BOOKMARKS = 1_000_000  # of the histories that they keep alive: some 100 MB a scheme
_FEWEST_HISTORIES = 8
_MOST_BYTES_OF_MEMORIES = 200_000_000  # of plug-ins, in all bookmarks
_BYTES_FOR_A_GAIN = 100  # in a slot's record, with its amplitudes, weights and priority
_LONGEST_WAIT_MS = 40  # for a followed UE's data: one picture of a film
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
    history: History | None = None  # of its snapshot, as far as that has ever been run
    gains: OwnGains | None = None  # the user's own, in place of the model's light
    origin: Origin = field(default_factory=Origin)


@dataclass
class _Cursor:
    """All that the run needs in order to go on from slot `index`.

    Each slot replaces its fields, except `under_way`, whose tallies it adds to, and the
    plug-ins' memories.
    """

    index: int
    states: list[State]  # for each scheme; none at the start of a snapshot
    finished: list[Totals]  # for each scheme, of the earlier snapshots
    under_way: list[Tally]  # for each scheme, of the snapshot of the slot before
    tags_of_aps: list[dict[int, int]]  # for each scheme on show, the tag that each AP last had
    trail_m: tuple[Floats, ...] = ()
    history: History | None = None  # of the snapshot of the slot before; it may reach further

    @property
    def memories(self) -> list[Memory]:
        return [state.memory for state in self.states if state.memory]

    def copy(self) -> "_Cursor | None":
        """Return a copy that later slots leave alone, or None if a plug-in's memory allows none."""
        states = []
        for state in self.states:
            memory = state.memory.copy() if state.memory else None
            if state.memory and not memory:
                return None
            states.append(replace(state, memory=memory) if memory else state)
        return replace(self, states=states, under_way=[tally.copy() for tally in self.under_way])


class Playback:
    """A run of several schemes, of which any slot can be shown as a `Frame`.

    Going back replays from a bookmark, so memory stays bounded however long the run is. If it
    `keeps_history`, each frame has the history of its snapshot under the schemes on show. The first
    slot's clusters inherit the `tags_of_aps` under those schemes.
    """

    def __init__(
        self,
        scenario: Scenario,
        schemes: Sequence[Scheme],
        watched: Scheme,
        beside: Scheme | None = None,
        is_draft: bool = False,
        keeps_history: bool = False,
        gains: OwnGains | None = None,
        tags_of_aps: Sequence[dict[int, int]] = ({}, {}),
    ) -> None:
        self._site = Site(scenario, is_draft, gains)
        self._origin = origin_of(scenario, schemes, gains)
        self._schemes = schemes
        self._schedulers = [scheme.scheduler() for scheme in schemes]
        self._shown = [schemes.index(scheme) for scheme in (watched, beside) if scheme]
        self._keeps_history = keeps_history
        self._cursor = _Cursor(
            index=0,
            states=[],
            finished=[Totals(scenario) for _ in schemes],
            under_way=[],
            tags_of_aps=list(tags_of_aps[: len(self._shown)]),
        )
        self._bookmarks = {0: replace(self._cursor)}
        self._bookmark_every = _FIRST_BOOKMARK_GAP
        ue_count = 1 + len(self._site.ue_ids)
        self._most_bookmarks = min(
            _MOST_BOOKMARKS, max(_FEWEST_BOOKMARKS, _MOST_UES_IN_BOOKMARKS // ue_count)
        )
        self._most_histories = _MOST_BINS_IN_BOOKMARKS // (ue_count * bin_count(scenario))
        # A snapshot's history lasts as long as a bookmark or a frame has it.
        self._histories: WeakValueDictionary[int, History] = WeakValueDictionary()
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
        followed_ue: int | None = None,
    ) -> Frame:
        """Return the frame of that slot, or of an earlier one on the way once `enough()` is true.

        With `narrate`, the frame's record has the story of its decision. A UE with frames
        is idle in most slots, so with a `followed_ue` it goes on a little, until that gets data.
        """
        frame = self._recent.pop(index, None) or self._run_to(index, enough, followed_ue)
        if narrate and not frame.record.story:
            told = with_story(self._site, self._schedulers[self._shown[0]], frame.record)
            frame = replace(frame, record=told)
        self._recent[frame.index] = frame
        most = min(_MOST_RECENT_FRAMES, 1 + _MOST_RECENT_GAINS // (1 + frame.record.priority.size))
        if len(self._recent) > most:
            self._recent.popitem(last=False)
        return frame

    def has_an_unfinished(self, history: History | None) -> bool:
        """Return whether that history is of this run, and is short of its snapshot's end."""
        if history is None or history.is_complete:
            return False
        return history in self._histories.values()

    def read_ahead(self, snapshot: int, enough: Callable[[], bool]) -> None:
        """Run on towards a snapshot's end, which fills its history and leaves bookmarks in it."""
        self._run_to((snapshot + 1) * self._site.scenario.run.slots - 1, enough)

    def _run_to(
        self, index: int, enough: Callable[[], bool], followed_ue: int | None = None
    ) -> Frame:
        """Run up to that slot, from the cursor or from the last bookmark, whichever is nearer.

        If that is stopped half way, the cursor stands after the last whole slot.
        """
        nearest = max(mark for mark in self._bookmarks if mark <= index)
        if not nearest <= self._cursor.index <= index:
            self._go_back_to(nearest)
        try:
            return self._run_on(index, enough, followed_ue)
        except BaseException:
            if self._cursor.memories:  # a plug-in may have noted a slot that was never finished
                self._go_back_to(
                    max(mark for mark in self._bookmarks if mark <= self._cursor.index)
                )
            raise

    def _go_back_to(self, bookmark: int) -> None:
        cursor = self._bookmarks[bookmark].copy()
        assert cursor is not None  # it is a copy itself
        self._cursor = cursor

    def _run_on(self, index: int, enough: Callable[[], bool], followed_ue: int | None) -> Frame:
        while True:
            snapshot = self._cursor.index // self._site.scenario.run.slots
            if self._environment is None or self._environment.snapshots[0] != snapshot:
                self._environment = environment_of(self._site, [snapshot])
            for records in run_slots(self._environment, self._schedulers, self._cursor.states):
                self._advance(records, snapshot)
                beyond = self._cursor.index - 1 - index
                if beyond >= 0 and not self._waits_for(followed_ue, records, beyond):
                    return self._frame_of(records)
                if beyond < 0 and enough():
                    return self._frame_of(records)

    def _waits_for(self, ue: int | None, records: list[SlotRecord], slots_waited: int) -> bool:
        """Return whether to go on to a slot in which that UE gets data, under a scheme on show."""
        record = records[self._shown[0]]
        run = self._site.scenario.run
        if ue is None or record.state.queues is None or record.slot == run.slots - 1:
            return False
        has_time = (slots_waited + 1) * run.slot_ms <= _LONGEST_WAIT_MS
        return has_time and not any(records[n].received.rate_mbps[0, ue] for n in self._shown)

    def _frame_of(self, records: list[SlotRecord]) -> Frame:
        """Return the frame of the slot just run: the watched scheme's, with the other beside it."""
        cursor = self._cursor
        if cursor.history:
            cursor.history.settle()
        results = {
            scheme.name: cursor.finished[n].plus(cursor.under_way[n].copy()).result()
            for n, scheme in enumerate(self._schemes)
        }
        frame = None
        for position, tag_of_ap in zip(self._shown[::-1], cursor.tags_of_aps[::-1], strict=True):
            record = records[position][0]
            frame = Frame(
                scenario=self._site.scenario,
                scheme=self._schemes[position],
                index=cursor.index - 1,
                record=record,
                results=results,
                components=components(record.csi.links),
                cluster_tags=tuple(tag_of_ap[aps[0]] for aps in _clusters(records[position])),
                trail_m=cursor.trail_m,
                beside=frame,
                is_draft=self._site.optics.is_draft,
                history=cursor.history,
                gains=self._site.gains,
                origin=self._origin,
            )
        assert frame is not None
        return frame

    def _advance(self, records: list[SlotRecord], snapshot: int) -> None:
        """Move the cursor past these records. Every slot pays for this, shown or not."""
        cursor = self._cursor
        shown = [records[position] for position in self._shown]
        slot = shown[0].slot
        if slot == 0:
            self._begin(snapshot)
        for tally, record in zip(cursor.under_way, records, strict=True):
            tally.add(record)
        is_last = slot == self._site.scenario.run.slots - 1
        cursor.states = [] if is_last else [record.next_state for record in records]
        cursor.tags_of_aps = list(map(_with_new_tags, cursor.tags_of_aps, shown))
        cursor.trail_m = (shown[0].channel.ue_position_m[0].copy(), *cursor.trail_m[:_TRAIL_SLOTS])
        cursor.index += 1
        is_due = cursor.index % self._bookmark_every == 0
        if is_due and cursor.index not in self._bookmarks:
            self._bookmark()
        if cursor.history:  # last, since it may be stopped
            cursor.history.add(shown)

    def _begin(self, snapshot: int) -> None:
        """Close the cursor's figures on the snapshot before, and open those on this one."""
        cursor = self._cursor
        if cursor.under_way:
            cursor.finished = list(map(Totals.plus, cursor.finished, cursor.under_way))
        bandwidth_mhz = self._site.scenario.link.bandwidth_mhz
        cursor.under_way = [Tally.empty(bandwidth_mhz) for _ in self._schemes]
        cursor.trail_m = ()
        if self._keeps_history:
            shown = [self._schemes[position] for position in self._shown]
            cursor.history = self._histories.get(snapshot) or History(self._site, snapshot, shown)
            self._histories[snapshot] = cursor.history

    def _bookmark(self) -> None:
        """Keep the cursor, and drop every other bookmark if they take too much memory."""
        if (copied := self._cursor.copy()) is None:
            return
        self._bookmarks[copied.index] = copied
        histories = {mark.history for mark in self._bookmarks.values()}
        most_histories = max(_FEWEST_HISTORIES, self._most_histories)
        # A memory also keeps the slot before alive.
        slot_bytes = _BYTES_FOR_A_GAIN * gains_in_slot(self._site.scenario)
        memory_bytes = sum(each.byte_count + slot_bytes for each in copied.memories)
        if (
            len(self._bookmarks) > self._most_bookmarks
            or len(histories) > most_histories
            or len(self._bookmarks) * memory_bytes > _MOST_BYTES_OF_MEMORIES
        ):
            self._bookmark_every *= 2
            self._bookmarks = {
                index: mark
                for index, mark in self._bookmarks.items()
                if index % self._bookmark_every == 0
            }


def _clusters(record: SlotRecord) -> list[tuple[int, ...]]:
    """Return the APs of each cluster, in a batch of one."""
    return [aps for aps, _ in groups(record.sent.cluster_of_ap[0], record.sent.cluster_of_ue[0])]


def tags_of_aps_in(frame: Frame) -> dict[int, int]:
    """Return the tag of each AP that is in a cluster."""
    clusters = enumerate(frame.record.sent.cluster_of_ap.tolist())
    return {ap: frame.cluster_tags[cluster] for ap, cluster in clusters if cluster != NONE}


def _with_new_tags(tag_of_ap: dict[int, int], record: SlotRecord) -> dict[int, int]:
    """Return the tag that each AP last had, after one more slot."""
    clusters = _clusters(record)
    tags = inherit_tags(clusters, tag_of_ap)
    return tag_of_ap | {ap: tag for aps, tag in zip(clusters, tags, strict=True) for ap in aps}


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
