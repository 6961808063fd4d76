"""Work that has begun, which no change can undo: flights that have left, time on call, a report and a wait."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import takewhile
from typing import NamedTuple

from legality.model.answers import NoticeGiven
from legality.model.keys import Entry, Key, free_key, span_of
from legality.model.kinds import AWAITING_CALL, ON_CALL
from legality.model.legs import Leg
from legality.model.notices import Notice
from legality.model.rosters import Activity, Roster
from legality.model.times import MINUTE, format_instant, uncovered
from legality.questions.drafts import Draft
from legality.questions.examiner import Backend, Duty
from legality.questions.offers import OfferedPairing

_CURE = "the notice 'new_plan' removes it"


class Heard(NamedTuple):
    """When the crew hears of a change, and that time in words."""

    at: datetime
    words: str


def heard_at(
    given: Draft, duties: Sequence[Duty], changed: Collection[Key], notice: NoticeGiven, contact: datetime | None
) -> Heard | None:
    """What the question says of it. A crew that has `reported` for the `changed` work hears no sooner than that report.

    With no contact it hears as late as it can: as the first of that work is due to leave, or on the ground to end.
    """
    if contact:
        duty = next((each for each in duties if each.release > contact), None)
        is_changed = duty and any(key in changed and given.kind(key) not in AWAITING_CALL for key in duty.keys)
        if notice == "reported" and duty and is_changed and contact < duty.report:
            return Heard(duty.report, "the report")
        return Heard(contact, "the contact")
    for duty in duties if notice == "reported" else ():
        if keys := [key for key in duty.keys if key in changed]:
            first = given.entries[next((key for key in keys if given.kind(key) not in AWAITING_CALL), keys[-1])]
            at = first.departure if isinstance(first, Leg) else first.end
            return Heard(at, f"{format_instant(at)}, which is taken for the contact")
    return None


def time_at_work(given: Draft, duties: Iterable[Duty], lost: Collection[Key], now: datetime | None) -> list[Activity]:
    """The time spent by `now` on duties that lose some work, as activities. Notices alone show a first report."""
    found = []
    for duty in duties:
        if not (keys := [key for key in duty.keys if key in lost and given.kind(key) not in ON_CALL]):
            continue
        first, airport = given.entries[keys[0]], given.timeline[keys[0]].origin
        leads = all(given.kind(key) in ON_CALL for key in duty.keys[: duty.keys.index(keys[0])])
        if (span := duty.first_work) and (not now or span[0] <= now):
            until = max(min(span[1], now or span[1]), span[0] + MINUTE)
            found.append(Activity(f"first report for {first.id}", "ground", span[0], until, airport=airport))
        if now and duty.on_hold_since and duty.on_hold_since < (until := min(now, duty.report)):
            kind = "ground" if span and duty.on_hold_since <= span[1] else "standby"
            found.append(Activity(f"on hold for {first.id}", kind, duty.on_hold_since, until, airport=airport))
        has_report = not isinstance(first, Leg) or duty.report < first.departure
        if now and duty.report <= now and has_report:
            id, until = f"{'report' if leads else 'wait'} for {first.id}", max(now, duty.report + MINUTE)
            work = Activity(id, "ground", duty.report, until, airport=airport)
            # A delay of the report may set the limits of whatever follows it.
            is_told = leads and not duty.first_work
            found.append(replace(work, planned_report=first.planned_report, notices=first.notices) if is_told else work)
    return found


def with_time_at_work(engine: Backend, draft: Draft, work: Sequence[Activity]) -> tuple[Draft, list[str]]:
    """With the parts of this work that the draft does not count already, and a sentence for each."""
    if not work or not isinstance(draft.made, Roster):
        return draft, []
    [duties], history = engine.examiner(draft.crew).duties([draft.made], first_work=True), draft.crew.history
    counted = [span_of(draft.entries[key]) for key in draft.order]
    counted += (span for duty in duties for span in ((duty.report, duty.release), duty.first_work) if span)
    past = [*filter(None, (history.away_since, history.recovery_rest_end, *(each.end for each in history.totals)))]
    notes = []
    for each in work:
        for start, end in uncovered(sorted(counted), max([each.start, *past]), each.end):
            part = replace(each, start=start, end=end)
            part = part if start == each.start else replace(part, planned_report=None, notices=())
            draft = draft.edited({free_key(draft.entries, "", each.id): part})
            counted.append((start, end))
            times = f"from {format_instant(start)} to {format_instant(end)}"
            was, kind = ("has reported", "ground duty") if each.kind == "ground" else ("was on hold", each.kind)
            notes.append(f"The crew {was}, so the time {times} still counts, as the {kind} '{each.id}'")
    return draft, notes


class Removal:
    """What stays of the work that `kept` lacks, in a change that also has `moved` entries and `added` ones.

    `draft` has the entries that stay, with the `notes` on them. The time `at_work` goes in once others are retimed.
    """

    def __init__(
        self,
        engine: Backend,
        given: Draft,
        kept: Draft,
        moved: Mapping[Key, Entry],
        added: Sequence[OfferedPairing | Activity],
        notice: NoticeGiven,
        contact: datetime | None,
    ) -> None:
        self._given, self._moved, self._offers = given, moved, [it for it in added if isinstance(it, OfferedPairing)]
        [duties] = engine.examiner(given.crew).duties([given.roster], first_work=True)
        gone = {key for key in given.order if key not in kept.entries}
        begins = min((it.start if isinstance(it, Activity) else it.report for it in added), default=None)
        heard = heard_at(given, duties, {*gone, *moved}, notice, contact)
        if heard and begins and not contact and begins < heard.at:
            heard = Heard(begins, "the report")
        flown = max((duty.release for duty in duties if duty.is_actual), default=None)
        if flown and not contact and (not heard or heard.at < flown):
            heard = Heard(flown, "the end of the last duty that is marked actual")
        self._heard, self._contact, self.notes = heard, contact, list[str]()
        changes: dict[Key, Entry | None] = {}
        lost: set[Key] = set()
        for duty in duties:
            keys = [key for key in duty.keys if key in gone]
            own = {key: self._part_done(key, duty) for key in takewhile(lambda it: not self._is_restated(it), keys)}
            changes |= dict.fromkeys(keys) | own
            self.notes += self._notes_on(duty, own)
            if len(own) == len(keys) or not duty.is_actual:
                lost.update(key for key in keys if changes[key] != given.entries[key])
        changes |= {key: None for key in given.entries if key not in kept.entries and key not in gone}
        changes |= self._calls(duties, changes, contact) if contact else {}
        self.draft = kept
        if any(changes.values()):
            self.draft = Draft.of(replace(given.edited(changes), crew=kept.crew).settled().roster)
        spent = time_at_work(given, duties, lost, heard and heard.at)
        self.at_work = [
            replace(it, end=min(it.end, begins or it.end)) for it in spent if not begins or it.start < begins
        ]

    def _part_done(self, key: Key, duty: Duty) -> Entry | None:
        """A standby that runs to an added report calls for it."""
        entry, now = self._given.entries[key], self._heard and self._heard.at
        if isinstance(entry, Activity) and entry.kind in ON_CALL:
            reports = [each.report for each in self._offers]
            if self._contact and self._contact <= entry.start:
                return None
            if any(entry.start < report <= entry.end for report in reports):
                return entry
            if any(report <= entry.start for report in reports):
                return None
        start, earlier = self._given.timeline[key].departure, duty.keys[: duty.keys.index(key)]
        if not now or now <= start or self._is_held_up(earlier, key):
            return None
        return entry if isinstance(entry, Leg) else replace(entry, end=min(entry.end, now))

    def _is_held_up(self, earlier: Sequence[Key], key: Key) -> bool:
        """Whether this entry, or one before it in its duty, was due to begin before a retimed one now ends."""
        starts = [self._given.timeline[each].departure for each in (*earlier, key) if each not in self._moved]
        late = [
            (self._given.timeline[it].departure, span_of(self._moved[it])[1]) for it in earlier if it in self._moved
        ]
        return any(left < start < lands for left, lands in late for start in starts)

    def _is_restated(self, key: Key) -> bool:
        """Whether an added pairing has this flight again, as when a trip that is under way is given a new end."""
        old, now = self._given.entries[key], self._heard and self._heard.at
        if not (isinstance(old, Leg) and now and old.departure < now):
            return False
        legs = (leg for each in self._offers for leg in each.pairing.legs)
        return any(it.id == old.id and it.departure < old.arrival and old.departure < it.arrival for it in legs)

    def _calls(self, duties: Sequence[Duty], changes: Mapping[Key, Entry | None], now: datetime) -> dict[Key, Entry]:
        """A call for work that is removed passes to the standby or reserve in which it came."""
        calls = [at for duty in duties for key, at in duty.calls.items() if not changes.get(key, True) and at <= now]
        found: dict[Key, Entry] = {}
        for key, each in {**self._given.entries, **changes}.items() if calls else ():
            if isinstance(each, Activity) and each.kind in ON_CALL:
                own = [Notice("call", at) for at in calls if each.start <= at <= each.end]
                found |= {key: replace(each, notices=[*dict.fromkeys((*each.notices, *own))])} if own else {}
        return found

    def _notes_on(self, duty: Duty, parts: Mapping[Key, Entry | None]) -> Iterator[str]:
        by = self._heard.words if self._heard else "the report"
        for key, part in parts.items():
            if isinstance(part, Leg):
                yield f"{key.id} has left by {by}, so it still counts; {_CURE}"
            elif part:
                yield f"{key.id} has begun by {by}, so the part served still counts; {_CURE}"
            elif duty.is_actual or self._given.kind(key) in ON_CALL:
                yield f"{key.id} is taken never to have begun"
