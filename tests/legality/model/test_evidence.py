"""Whatever the evidence says of some totals is true of the duties that they were added up from."""

import math
from datetime import timedelta
from itertools import accumulate, pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from legality import History, Total
from legality.model.evidence import Evidence
from legality.model.times import from_minute

START = 30_000_000
HOURS = st.lists(st.integers(1, 40), min_size=2, max_size=12)


def worked(duties, start, end):
    return sum(max(min(end, b) - max(start, a), 0) for a, b in duties)


@st.composite
def pasts(draw):
    """Duties before the start, and totals of them: some periods are left out, and one may hold several others."""
    edges = sorted(START - 60 * hours for hours in accumulate(draw(HOURS)))
    duties = list(zip(edges[::2], edges[1::2], strict=False))
    cuts = sorted(
        {START, *(START - 60 * hours for hours in accumulate(draw(HOURS))), *draw(st.sets(st.sampled_from(edges)))}
    )
    periods = [each for each in pairwise(cuts) if draw(st.integers(0, 5))]
    periods += [(cuts[0], cuts[-1])] * (len(cuts) > 2 and draw(st.booleans()))
    totals = [
        Total(
            from_minute(a),
            from_minute(b),
            **{draw(st.sampled_from(["duty", "duty", "fdp"])): timedelta(minutes=worked(duties, a, b))},
        )
        for a, b in periods
    ]
    return duties, Evidence(History(totals=totals), START)


def rests(duties):
    return [(a[1], b[0]) for a, b in pairwise([(-math.inf, -math.inf), *duties])]


@settings(max_examples=400, derandomize=True, deadline=None)
@given(pasts())
def test_the_last_release_lies_between_the_earliest_and_the_latest(past):
    duties, evidence = past
    release = duties[-1][1]
    assert not evidence.last_release > release
    assert release <= evidence.free_since
    assert not evidence.last_duty > max(end - begin for begin, end in duties)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(pasts(), st.integers(1, 300))
def test_a_window_holds_no_more_than_the_most(past, hours):
    duties, evidence = past
    since = START - 60 * hours
    assert worked(duties, since, START) <= worked([each[:2] for each in evidence.most("duty", False)], since, START)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(pasts(), st.integers(1, 300))
def test_duty_that_is_only_implied_is_never_more_than_there_was(past, hours):
    duties, evidence = past
    since, history = START - 60 * hours, evidence._history
    only_fdp = Evidence(History(totals=[each for each in history.totals if each.duty is None]), START)
    assert worked([each[:2] for each in only_fdp.least("duty", False)], since, START) <= worked(duties, since, START)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(pasts())
def test_a_proven_rest_was_one_and_a_real_one_is_possible(past):
    duties, evidence = past
    assert all(worked(duties, start, end) == 0 for start, end in evidence.proven_rests)
    possible = evidence.possible_rests
    for start, end in rests(duties):
        if possible and end < evidence.last_release and start > -math.inf:
            assert any(b >= end and b - a >= end - start for a, b in possible) or end > possible[-1][0]


def test_exact_totals_that_touch_are_one_duty():
    def total(start, end, minutes):
        return Total(from_minute(START - start), from_minute(START - end), duty=timedelta(minutes=minutes))

    evidence = Evidence(History(totals=[total(900, 600, 300), total(600, 120, 480), total(120, 0, 0)]), START)
    assert (evidence.last_release, evidence.free_since) == (START - 120, START - 120)
    assert (evidence.last_duty, evidence.last_duty_at_most) == (780, 780)
