"""What is particular to `easa`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random

from benchmarks.properties.lines import DAY, HOUR, MINUTE, Line, begins, ends, kind
from benchmarks.properties.scheme import Draft, Duty, Excuse, Lapse, Scheme, duty_of, written


def _dress(draft: Draft, rng: Random) -> None:
    first, last = draft.sectors[0], draft.sectors[-1]
    for leg in draft.sectors:
        if (block := leg.arrival - leg.departure) > 5 * HOUR and rng.random() < 0.7:
            draft.state(leg, extra_pilots=rng.choice((1, 1, 2)), rest_facility=rng.choice((1, 1, 2, 3)))
            if draft.category == "cabin" and rng.random() < 0.8:
                draft.state(leg, inflight_rest=min(rng.choice((85, 90, 120, 180, 230)) * MINUTE, block - 2 * HOUR))
    for leg, _ in draft.sits(3 * HOUR)[:1]:
        if rng.random() < 0.6:
            draft.state(leg, split_duty=True, accommodation=rng.choice(("basic", "suitable", "suitable")))
    if last.arrival - draft.report > 11 * HOUR and rng.random() < 0.3:
        draft.state(first, extension=True)
    if (call := draft.on_call) and kind(call) == "reserve":
        draft.state(first, contact=max(begins(call), min(ends(call), draft.report - rng.choice((9, 10, 12)) * HOUR)))
    elif call and rng.random() < 0.5:
        draft.state(first, contact=max(begins(call), ends(call) - rng.choice((0, 1, 2)) * HOUR))
    elif not call and draft.items[0].id == first.id and rng.random() < 0.1:
        draft.state(first, scheduled_report=draft.report - rng.choice((1, 2, 4, 5, 10)) * HOUR)
        draft.state(first, undisturbed=rng.random() < 0.3)
    if rng.random() < 0.12:
        draft.state(first, actual=True, discretion=rng.random() < 0.7)
        if rng.random() < 0.3:
            draft.state(last, airborne_delay=rng.choice((5, 10, 20)) * MINUTE)
    if rng.random() < 0.05:
        draft.state(draft.items[-1], hotel_travel=rng.choice((45, 60, 90)) * MINUTE)
    for name in ("reduced_rest", "hotel_at_base"):
        if rng.random() < 0.03:
            draft.state(first, **{name: True})


def _hand_over(line: Line, earlier: Sequence[Duty]) -> Line:
    last = earlier[-1].facts
    history = replace(
        line.history,
        acclimatised_to=last["reference"],
        away_since=last["clock_start"],
        recovery_rest_end=last["recovered_at"],
    )
    stated = {"disruptive_duties": last["disruptions"], "left_base": last["rotation_start"]}
    stated["widest_difference"] = last["rotation_zones"]
    return replace(line, history=history, attributes={name: written(value) for name, value in stated.items()})


def _starts_earlier(lapse: Lapse) -> bool:
    return bool(lapse.lax_duty.facts["report"] < lapse.duty.facts["report"])


def _answers_standby(lapse: Lapse) -> bool:
    """Whether the work is in one duty with the standby at fault."""
    standby = next(item for item in lapse.strict.items if item.id == lapse.violation.legs[0])
    duty = duty_of(lapse.lax_duties, standby.id)
    kinds = {kind(item) for item in lapse.lax.items if item.id in duty.legs}
    return not kinds.isdisjoint(("standby", "airport_standby")) and any(
        item.id in (*duty.legs, *lapse.lax_duty.legs) for item in lapse.work
    )


def _joins_duties(lapse: Lapse) -> bool:
    return len(lapse.lax_duties) < len(lapse.strict_duties)


def _on_call_inside_a_duty(lapse: Lapse) -> bool:
    return any(
        kind(item) in ("standby", "reserve") and duty.facts["start"] < begins(item) < duty.facts["release"]
        for item in lapse.work
        for duty in lapse.strict_duties
    )


def _unbroken_to_the_cut(*facts: str) -> Callable[[Lapse], bool]:
    """Whether each duty from the cut up to the one before the fault has one of these facts in the uncut line."""

    def applies(lapse: Lapse) -> bool:
        first, last = (lapse.strict_duties.index(duty_of(lapse.strict_duties, leg)) for leg in _span(lapse))
        return all(any(duty.facts[fact] for fact in facts) for duty in lapse.strict_duties[first:last])

    return applies


def _span(lapse: Lapse) -> tuple[str, str]:
    return lapse.lax_duties[0].legs[0], lapse.violation.legs[-1]


def _within_a_week(lapse: Lapse) -> bool:
    return bool(lapse.duty.facts["report"] - lapse.lax.start < 7 * DAY)


def _lodged_before_the_cut(lapse: Lapse) -> bool:
    return any(duty.facts["lodged"] and duty.facts["release"] <= lapse.lax.start for duty in lapse.strict_duties)


def _any_differs(lapse: Lapse, *facts: str) -> bool:
    """At a duty on either side of the fault."""
    sides = [
        [duty_of(each, leg).facts for each in (lapse.strict_duties, lapse.lax_duties)] for leg in lapse.violation.legs
    ]
    return any(ours[fact] != theirs[fact] for ours, theirs in sides for fact in facts)


_BY_THE_TABLES = ("max_daily_fdp", "extension_allowed", "cabin_inflight_rest")

# The law makes no exception for a cut. These are what the manual says that only listed duties can tell.
_CUT = (
    Excuse(
        "ORO.FTL.235(a) and (b)",
        "Totals do not tell what rest was still owed, how much there was before an extension, or the hotel.",
        ("min_rest",),
        _unbroken_to_the_cut("unrested", "extended", "stays"),
    ),
    Excuse(
        "CS FTL.1.205(a)(1) and 235(a)(1)",
        "Nor whether the last FDP was late, or at night.",
        ("night_sectors", "early_after_late"),
        _unbroken_to_the_cut("no_fdp"),
    ),
    Excuse(
        "CS FTL.1.225(b) and 230(d)",
        "Nor whether the crew was on call just before.",
        ("reserve_sleep", "reserve_notice", "max_standby", "awake_time", "max_daily_fdp"),
        lambda lapse: lapse.differs("on_call_since"),
    ),
    Excuse("ORO.FTL.105(20)", "Nor that a call came from reserve.", ("reserve_notice",), _unbroken_to_the_cut()),
    Excuse("ORO.FTL.205(d)(1)", "Nor the earlier extensions.", ("extensions_7_days",), _within_a_week),
    Excuse(
        "ORO.FTL.235(d)",
        "Nor the month's earlier rests.",
        ("two_local_days",),
        lambda lapse: lapse.lax.start > lapse.duty.facts["month"],
    ),
    Excuse(
        "CS FTL.1.235(b)",
        "Nor that a hotel at base has kept a rotation going.",
        ("zone_rest", "hotel_for_zone_rest"),
        _lodged_before_the_cut,
    ),
    Excuse(
        "CS FTL.1.235(b)(4)",
        "Nor the direction of the last.",
        ("east_west",),
        lambda lapse: lapse.differs("last_offset"),
    ),
    Excuse(
        "ORO.FTL.105(1)",
        "Nor that the crew has moved on from its first far stop.",
        _BY_THE_TABLES,
        lambda lapse: (
            lapse.differs("state", "reference") and any(duty.facts["moved_on"] for duty in lapse.strict_duties)
        ),
    ),
)

EASA = Scheme(
    rules="easa",
    networks={
        "MAD": ("BCN", "LIS", "PMI", "AGP", "LGW", "FCO", "LPA", "ATH"),
        "HEL": ("ARN", "OUL", "RIX", "CPH", "FRA", "LHR", "AGP"),
    },
    far=("JFK", "BOS", "ORD", "LAX", "SFO", "GRU", "EZE", "DXB", "DOH", "DEL", "BKK", "SIN", "NRT", "ICN", "JNB"),
    brief=HOUR,
    debrief=30 * MINUTE,
    rests=(10, 10, 12, 12, 12, 13, 14, 14, 16, 18, 24, 36, 48, 60),
    fdps=(9, 10, 10.5, 11, 11, 11.5, 12, 12.5, 13, 13, 14),
    totals={"duty": (190, 28), "block": (100, 28)},
    dress=_dress,
    facts={
        "duty": "duty.length + duty.reported - duty.fdp_start + duty.standby * standby_share",
        "state": "duty.state",
        "reference": "duty.reference",
        "clock_start": "duty.clock_start",
        "recovered_at": "duty.recovered_at",
        "disruptions": "duty.disruptions",
        **{
            name: f"duty.{name}"
            for name in ("rotation_start", "rotation_zones", "last_offset", "month", "standby_start", "split_credit")
        },
        **{
            name: f"1 if duty.{name} else 0"
            for name in ("augmented", "unrested", "extended", "moved_on", "has_long_sector")
        },
        "after_two_nights": "1 if duty.after_two_nights else 0",
        "lodged": "1 if duty.hotel_at_base and duty.ends_at_base else 0",
        "days_off": "max(duty.days_before, duty.days_after if next(duty.month, duty.month_end) > duty.month else 0)",
        "no_fdp": "0 if duty.is_fdp else 1",
        "stays": "1 if duty.legs == 0 else 0",
        "on_call_since": "min(duty.reserve_spell_start, duty.standby_start, duty.call_from_reserve)",
    },
    hand_over=_hand_over,
    cut=_CUT,
    more_work=(
        Excuse(
            "ORO.FTL.205(b)(1)",
            "An FDP that starts earlier may fall in a row of Table 2 that allows more than it adds.",
            _BY_THE_TABLES,
            _starts_earlier,
        ),
        Excuse(
            "ORO.FTL.105(1)",
            "The state of acclimatisation follows where and when the crew reports.",
            _BY_THE_TABLES,
            lambda lapse: lapse.differs("state", "reference"),
        ),
        Excuse(
            "CS FTL.1.205(c)(1) and (4)",
            "A longer sector may have room for in-flight rest, or pass 9 hours.",
            ("max_daily_fdp", "cabin_inflight_rest"),
            lambda lapse: lapse.differs("augmented", "has_long_sector"),
        ),
        Excuse(
            "ORO.FTL.235(a) and (b)",
            "Rest is due before an FDP, and work that joins two duties leaves one FDP.",
            ("min_rest",),
            lambda lapse: lapse.rest_is_gone,
        ),
        Excuse(
            "ORO.FTL.105(8)",
            "A duty that starts before 05:00 is a night duty, and no early start.",
            ("early_after_late",),
            _starts_earlier,
        ),
        Excuse(
            "ORO.FTL.105(22)",
            "A rotation ends only with a rest at base for which the operator gives no hotel.",
            ("zone_rest", "east_west"),
            lambda lapse: _any_differs(lapse, "rotation_start") or _joins_duties(lapse),
        ),
        Excuse(
            "CS FTL.1.235(a)(2), as U22 reads it",
            "A rest that work cuts below 36 hours is no recovery rest, and so not one that is short of 60.",
            ("rest_after_disruption",),
            lambda lapse: _any_differs(lapse, "after_two_nights", "disruptions"),
        ),
        Excuse(
            "ORO.FTL.235(d), as U21 reads it",
            "Work in the middle of one long rest makes two of it.",
            ("two_local_days",),
            lambda lapse: any(duty.facts["days_off"] >= 4 for duty in lapse.strict_duties),
        ),
        Excuse(
            "CS FTL.1.225(b)(5)",
            "A standby that leads to work ends at its report, and the rest is owed after that work.",
            ("call_out", "min_rest", "max_standby", "awake_time", "max_daily_fdp"),
            _answers_standby,
        ),
        Excuse(
            "ORO.FTL.105(25)",
            "Standby that fills the gap between two makes one of them, with no rest due inside it.",
            ("min_rest",),
            lambda lapse: lapse.differs("standby_start"),
        ),
        Excuse(
            "CS FTL.1.220(d)",
            "A shorter break may need no room, and so earn with basic accommodation.",
            ("max_daily_fdp",),
            lambda lapse: lapse.duty.facts["split_credit"] < lapse.lax_duty.facts["split_credit"],
        ),
        Excuse(
            "CS FTL.1.205(a)(1)",
            "Work that joins two night duties leaves one.",
            ("night_sectors",),
            _joins_duties,
        ),
        Excuse(
            "ORO.FTL.105(25)",
            "A call from standby needs none of the notice of one from reserve.",
            ("reserve_notice",),
            lambda lapse: any(kind(item) == "standby" and item.id in lapse.lax_duty.legs for item in lapse.work),
        ),
        Excuse(
            "CS FTL.1.225(b)(3) and 230(b)",
            "A wait that is spent on call at home is not duty in full.",
            ("duty_7_days", "duty_14_days", "duty_28_days", "min_rest"),
            _on_call_inside_a_duty,
        ),
    ),
)
