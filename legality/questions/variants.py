"""Judging many retimings of one draft at once, as edits of the engine's columns.

A *variant* is a draft with some times shifted by a number of minutes, and a *family* is the variants for every number.
A `Roster` is built only for each order that the entries can come in. Variants with that order reuse its columns.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from legality.model.keys import Key
from legality.model.legs import TIME_FIELDS, Leg
from legality.model.retimings import SHIFTED, Minutes, retimed
from legality.model.rosters import Activity, Roster
from legality.model.times import to_minute
from legality.model.verdicts import Violation
from legality.questions.drafts import Draft
from legality.questions.examiner import Assessment, Backend, Breach, Kept, Retimings
from legality.questions.roster_fit import FITS_ROSTER

Shifts = Mapping[Key, Mapping[str, Minutes]]
# A server can stop only between two steps, so each is kept to a fraction of a second.
LEGS_AT_ONCE = 50_000
_NEVER = 2**40
_DEPARTURE, _ARRIVAL, _REPORT, _RELEASE = map(SHIFTED.index, TIME_FIELDS)
_MISFIT = Assessment([Breach(FITS_ROSTER, ())], fits=False)


def shift_all(minutes: Minutes) -> dict[str, Minutes]:
    """The edit that moves an entry and keeps its length."""
    return dict.fromkeys(TIME_FIELDS, minutes)


class Family:
    """A draft for each number of minutes. `later` gives what those add to its entries' times, as `retimed` takes it.

    An activity that is left with no length is taken off. A `veto` says why the draft for some minutes does not fit.
    """

    def __init__(
        self,
        draft: Draft,
        later: Callable[[Minutes], Shifts] = lambda _: {},
        *,
        veto: Callable[[int], Violation | None] | None = None,
        watched: Key | None = None,
    ) -> None:
        self.draft, self._later, self._veto, self._watched = draft, later, veto, watched
        self._models: dict[bytes, tuple[Draft, Minutes | None]] = {}

    def at(self, minute: int) -> Draft:
        changes: dict[Key, Leg | Activity | None] = {}
        for key, times in self._later(np.array([minute])).items():
            entry, later = self.draft.entries[key], {time: int(minutes[0]) for time, minutes in times.items()}
            cut = later.get("departure", 0) - later.get("arrival", 0)
            is_gone = isinstance(entry, Activity) and cut >= to_minute(entry.end) - to_minute(entry.start)
            changes[key] = None if is_gone else retimed(entry, later)
        return self.draft.edited(changes) if changes else self.draft

    def made_at(self, minute: int) -> Roster | Violation:
        return (self._veto and self._veto(minute)) or self.at(minute).made

    def retimings(self, minutes: Sequence[int]) -> Iterator[tuple[list[int], Retimings]]:
        """Each set of variants that share a roster, after their places among the minutes. Misfits are left out."""
        shifts = self._later(asked := np.array(minutes, np.int64))
        moved, later = [*shifts], _as_array(shifts, len(asked))
        shapes, ends, overlapping = _shapes(self.draft, moved, later, asked)
        groups: dict[bytes, list[int]] = defaultdict(list)
        for at, minute in enumerate(minutes):
            if not overlapping[at] and not (self._veto and self._veto(minute)):
                groups[shapes[at + 1]].append(at)
        self._models.setdefault(shapes[0], (self.draft, None))
        for shape, places in groups.items():
            if shape not in self._models:
                self._models[shape] = self.at(minutes[places[0]]), later[:, :, places[:1]]
            model, own = self._models[shape]
            if isinstance(model.made, Roster):
                rows = slice(None) if len(places) == len(minutes) else np.array(places)
                more = later[:, :, rows] if own is None else later[:, :, rows] - own
                if len(left := [key for key in moved if key in model.entries]) < len(moved):
                    more = more[:, [key in model.entries for key in moved]]
                yield places, Retimings(model.made, model.order, left, more, ends[rows], self._watched)


def _as_array(shifts: Shifts, count: int) -> Minutes:
    """As `Retimings` has them."""
    none = np.zeros(count, np.int64)
    rows = [times.get(time, none) for time in SHIFTED for times in shifts.values()]
    return np.array(rows, np.int64).reshape(len(SHIFTED), len(shifts), count)


class Variant(NamedTuple):
    family: Family
    minute: int = 0


def trials(
    engine: Backend, variants: Sequence[Variant], *, in_words: bool = False, kept: Kept | None = None
) -> list[Assessment]:
    found = [_MISFIT] * len(variants)
    for places, step in _steps(variants):
        judged = engine.examiner(step[0].roster).trials(step, in_words, {} if kept is None else kept)
        for at, trial in zip(places, judged, strict=True):
            found[at] = trial
    for at, (family, minute) in enumerate(variants if in_words else ()):
        if found[at] is _MISFIT:
            why = family.made_at(minute)
            assert isinstance(why, Violation)
            found[at] = Assessment([Breach(FITS_ROSTER, (), violation=why)], fits=False)
    return found


def _steps(variants: Sequence[Variant]) -> Iterator[tuple[list[int], list[Retimings]]]:
    """Batches of one crew category, with the place of each of their rosters among the variants."""
    members, categories = defaultdict[Family, list[int]](list), defaultdict[str, dict[Family, list[int]]](dict)
    for at, variant in enumerate(variants):
        members[variant.family].append(at)
    for family, own in members.items():
        categories[family.draft.crew.category][family] = own
    for families in categories.values():
        places: list[int] = []
        step, legs = list[Retimings](), 0
        for family, own in families.items():
            most = max(LEGS_AT_ONCE // max(len(family.draft.entries), 1) // 2, 1)
            for part in (own[first : first + most] for first in range(0, len(own), most)):
                for some, retimings in family.retimings([variants[at].minute for at in part]):
                    if step and legs + len(some) * len(retimings.keys) > LEGS_AT_ONCE:
                        yield places, step
                        places, step, legs = [], [], 0
                    places += map(part.__getitem__, some)
                    step.append(retimings)
                    legs += len(some) * len(retimings.keys)
        if step:
            yield places, step


def _shapes(
    draft: Draft, moved: Sequence[Key], later: Minutes, minutes: Minutes
) -> tuple[list[bytes], Minutes, list[bool]]:
    """For each variant: its shape, when it ends, and whether it is a misfit.

    A shape is all that a timeline depends on besides its times. The first is the draft's own.
    """
    (places, spans), work, crew = draft.spans, len(draft.order), draft.crew
    starts, ends = edges = spans[:, None].repeat(len(minutes) + 1, axis=1)
    entries, moving, each = [draft.entries[key] for key in moved], [places[key] for key in moved], range(len(moved))
    begin_with = [_REPORT if isinstance(it, Leg) and it.report else _DEPARTURE for it in entries]
    end_with = [_RELEASE if isinstance(it, Leg) and it.release else _ARRIVAL for it in entries]
    edges[:, 1:, moving] += later[np.array((begin_with, end_with), np.intp), each].transpose(0, 2, 1)
    if np.count_nonzero(gone := ends <= starts):
        starts[gone], ends[gone] = _NEVER, -_NEVER
    own_starts, own_ends = edges[:, :, moving, None]
    meet = (own_starts < ends[:, None]) & (starts[:, None] < own_ends)
    meet[:, each, moving] = False
    overlapping = np.asarray(meet.any(axis=(1, 2)))
    last = ends.max(axis=1, initial=to_minute(crew.end) if crew.end else 0)
    rows = np.zeros((len(starts), work + len(moved) + 3), np.int64)
    rows[:, :work], rows[:, work:-3] = starts[:, :work].argsort(axis=1, kind="stable"), gone[:, moving]
    # The history must end before the first work, and a published roster may borrow the end.
    rows[:, -3] = starts[:, :work].min(axis=1, initial=_NEVER)
    if crew.published and not crew.published.end:
        rows[:, -2] = last
    # An overlap's message has its times, so each variant with one gets a shape of its own.
    if np.count_nonzero(overlapping):
        rows[:, -1] = (np.concatenate(([_NEVER], minutes)) + _NEVER) * overlapping
    return rows.view(f"V{rows.strides[0]}").ravel().tolist(), last[1:], (overlapping[1:] & (not draft.excused)).tolist()
