"""Giving a roster one more pairing without making its timeline again, since a question tries thousands of rosters."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import fields
from itertools import pairwise

from legality.model.legs import Pairing
from legality.model.pieces import Piece, Pieces, as_legs, begins, ends, pieces_of
from legality.model.rosters import LOOSE, GroundLeg, Overlap, Roster, Timeline

_KEPT = [each.name for each in fields(Roster) if each.name not in ("pairings", "timeline")]


def spliced(roster: Roster, pairing: Pairing) -> Roster | None:
    """None unless the pairing fits a gap between two entries or follows them all, and moves no other."""
    given, groups, days_off, overlaps, start, end = roster.timeline
    legs = pieces_of(given)
    at = bisect_left(legs, begins(pairing.legs[0]), key=begins)
    around = (*legs[at - 1 : at], *pairing.legs, *legs[at : at + 1])
    if overlaps or not at or any(ends(one) > begins(other) for one, other in pairwise(around)):
        return None
    row = given.firsts[at] if isinstance(given, Pieces) else at
    if at < len(legs):
        is_in_a_pairing = groups[row - 1] == groups[row] != LOOSE
        # An activity with no airport is wherever the leg before it ends.
        if is_in_a_pairing or (isinstance(legs[at], GroundLeg) and around[0].destination != around[-2].destination):
            return None
    assert end
    groups = groups[:row] + (len(roster.pairings),) * len(pairing.legs) + groups[row:]
    joined, end = as_legs((*legs[:at], *pairing.legs, *legs[at:])), max(end, ends(pairing.legs[-1]))
    changed = object.__new__(Roster)
    for name in _KEPT:
        object.__setattr__(changed, name, getattr(roster, name))
    object.__setattr__(changed, "pairings", (*roster.pairings, pairing))
    object.__setattr__(changed, "timeline", Timeline(joined, groups, days_off, overlaps, start, end))
    return changed


def first_overlap(roster: Roster, pairing: Pairing) -> Overlap | None:
    """The first that the pairing would make, from the entries of its days alone.

    None says nothing: a roster that overlaps already, or that the pairing would begin, needs its whole timeline.
    """
    since, until = min(map(begins, pairing.legs)), max(map(ends, pairing.legs))
    legs = pieces_of(roster.timeline.legs)
    if roster.timeline.overlaps or not legs or since <= begins(legs[0]):
        return None

    def meet(pieces: Sequence[Piece]) -> bool:
        return min(map(begins, pieces)) < until and since < max(map(ends, pieces))

    pairings = [each for each in roster.pairings if meet(pieces_of(each.legs))]
    activities = [each for each in roster.activities if each.start < until and since < each.end]
    loose = [*as_legs([each for each in pieces_of(roster.legs) if meet([each])])]
    near = Roster(roster.id, roster.base, [*pairings, pairing], activities, legs=loose)
    return next(iter(near.timeline.overlaps), None)
