"""What is particular to `far117`."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from benchmarks.properties.lines import HOUR, MINUTE, Line, begins, ends, kind
from benchmarks.properties.scheme import Draft, Duty, Excuse, Lapse, Scheme


def _dress(draft: Draft, rng: Random) -> None:
    first, last = draft.sectors[0], draft.sectors[-1]
    longest = max(leg.arrival - leg.departure for leg in draft.sectors)
    if rng.random() < (0.85 if longest > 6 * HOUR else 0.05):
        pilots, facility = rng.choice((1, 1, 2)), rng.choice((1, 1, 2, 3))
        for leg in draft.sectors[rng.random() < 0.1 :]:
            draft.state(leg, extra_pilots=pilots, rest_facility=facility)
    if draft.category == "cabin":
        extra = rng.choice((1, 2, 3)) if last.arrival - draft.report > 13 * HOUR else 0
        for leg in draft.sectors if extra else ():
            draft.state(leg, extra_attendants=extra, international=longest > 7 * HOUR)
        if rng.random() < 0.3:
            draft.state(first, reduced_rest=True)
    for leg, wait in draft.sits(3 * HOUR):
        if rng.random() < 0.7:
            draft.state(leg, split_duty=True, accommodation=rng.choice(("basic", "suitable", "suitable", "suitable")))
            if rng.random() < 0.3:
                draft.state(leg, scheduled_break=wait - rng.choice((45, 60, 90)) * MINUTE)
    if (call := draft.on_call) and kind(call) == "reserve":
        draft.state(first, contact=max(begins(call), min(ends(call), draft.report - rng.choice((10, 12, 14)) * HOUR)))
    elif not call and draft.items[0].id == first.id and rng.random() < 0.1:
        scheduled = draft.report - rng.choice((1, 2, 4, 5, 10)) * HOUR
        draft.state(first, scheduled_report=scheduled)
        if rng.random() < 0.6:
            draft.state(first, contact=scheduled - rng.choice((1, 2, 9, 12)) * HOUR)
    if rng.random() < 0.2:
        draft.state(first, actual=True, discretion=rng.random() < 0.7)
        if rng.random() < 0.7:
            draft.state(last, scheduled_arrival=max(last.arrival - rng.choice((1, 2, 3)) * HOUR, draft.report + HOUR))
        if rng.random() < 0.3:
            draft.state(last, airborne_delay=rng.choice((5, 20, 35)) * MINUTE)
    for name, value in (("awaiting_flying", True), ("diversion", True), ("hotel_travel", 90 * MINUTE)):
        if rng.random() < 0.04:
            draft.state(last, **{name: value})


def _hand_over(line: Line, earlier: Sequence[Duty]) -> Line:
    last = earlier[-1].facts
    return replace(
        line, history=replace(line.history, acclimatised_to=last["anchor"], recovery_rest_end=last["rested"])
    )


def _starts_earlier(lapse: Lapse) -> bool:
    return bool(lapse.lax_duty.facts["report"] < lapse.duty.facts["report"])


FAR117 = Scheme(
    rules="far117",
    networks={
        "JFK": ("BOS", "DCA", "BUF", "CLT", "ORD", "MIA", "DEN", "LAX"),
        "LAX": ("SFO", "LAS", "PHX", "SEA", "DEN", "DFW", "JFK"),
    },
    far=("HNL", "OGG", "ANC", "LHR", "CDG", "FRA", "KEF", "GRU", "EZE", "DXB", "DOH", "NRT", "ICN", "SYD", "AKL"),
    brief=HOUR,
    debrief=15 * MINUTE,
    rests=(10, 10, 10, 10, 11, 12, 12, 14, 24, 30, 36, 56),
    fdps=(9, 9, 10, 11, 11.5, 12, 12, 13, 13, 14, 14, 15),
    totals={"fdp": (190, 28), "block": (100, 28)},
    dress=_dress,
    facts={
        "fdp": "duty.fdp_time if duty.is_fdp else 0:00",
        "anchor": "duty.anchor",
        "rested": "duty.weekly_rest_end if part_117 else duty.day_off_end",
    },
    hand_over=_hand_over,
    more_work=(
        Excuse(
            "117.13(a) Table B",
            "An FDP that starts earlier may fall in a row that allows more than it adds.",
            ("max_daily_fdp", "max_flight_time"),
            _starts_earlier,
        ),
    ),
)
