"""The words for days, periods and runs, against a plain reading on random rosters."""

import random
from dataclasses import replace
from datetime import date, timedelta

import pytest

from legality import Activity, Engine, History, InputError, Roster, Total
from tests.legality.rules.compiling.almanac import (
    DAY,
    ZONES,
    days_of,
    grouped,
    local,
    random_roster,
    runs,
    total,
    trailing,
)
from tests.legality.trips import at, broken, leg, trip, write_rules

FRAME = """
kinds: {course: {counts_as: ground, absence: true}}
parameters: {holidays: [2027-03-28, 12-25, 02-29]}
runs: {off_block: day.is_off, working: day.has_duty}
totals:
  departures: {level: leg, add: [{at: leg.departure, when: leg.is_flight}]}
  standbys: {level: leg, add: [{at: leg.departure, when: leg.is_on_call}]}
define:
  period.share: period.block / period.days
"""


def shown(value):
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value).lower()


def each_day(read):
    return lambda days: [read(day) for day in days]


def so_far(read):
    return lambda days: [read(days[: number + 1]) for number in range(len(days))]


def by(key, read):
    return lambda days: [read(group) for group in grouped(days, lambda day: key(day.date))]


def by_run(like, read):
    return lambda days: [read(run) for run in runs(days, like)]


def since_off(days):
    return days[-trailing([not day.off for day in days]) - 1 :]


def off_before_work(days):
    lengths = {run[-1].date + DAY: len(run) for run in runs(days, lambda day: day.off)}
    return [lengths.get(run[0].date, 0) for run in runs(days, lambda day: day.busy)]


def month(day):
    return day.year, day.month


def week(day):
    return day.isocalendar()[:2]


HOLIDAYS = (date(2027, 3, 28), date(2027, 12, 25), date(2028, 2, 29))
WORDS = [
    ("day", "day.date", each_day(lambda day: day.date)),
    ("day", "day.length", each_day(lambda day: day.end - day.start)),
    ("day", "day.weekday", each_day(lambda day: day.date.isoweekday())),
    ("day", "day.block", each_day(lambda day: day.block)),
    ("day", "day.duty_time", each_day(lambda day: day.duty)),
    ("day", "day.duty_between(23:00, 06:30)", each_day(lambda day: day.night_duty)),
    ("day", "day.is_off", each_day(lambda day: day.off)),
    ("day", "day.is_absent", each_day(lambda day: day.absent)),
    ("day", "day.has_duty", each_day(lambda day: day.busy)),
    ("day", "day.is_away", each_day(lambda day: day.away)),
    ("day", "day.is_blank", each_day(lambda day: not (day.busy or day.away or day.time("off", "leave", "sick")))),
    ("day", "day.time('course', 'sick')", each_day(lambda day: day.time("course", "sick"))),
    ("day", "day.time('ground')", each_day(lambda day: day.time("course"))),
    ("day", "day.count(leg where leg.is_flight)", each_day(lambda day: day.departures)),
    ("day", "day.total(departures)", each_day(lambda day: day.departures)),
    ("day", "day.date in holidays", each_day(lambda day: day.date in HOLIDAYS)),
    ("day", "streak(day.has_duty)", so_far(lambda days: trailing([day.busy for day in days]))),
    ("day", "sum_since(day.block, day.is_off)", so_far(lambda days: total(day.block for day in since_off(days)))),
    ("day", "count_since(day.has_duty, day.is_off)", so_far(lambda days: sum(day.busy for day in since_off(days)))),
    (
        "day",
        "previous(day.weekday where day.is_off, 0)",
        so_far(lambda days: [0, *(day.date.isoweekday() for day in days[:-1] if day.off)][-1]),
    ),
    (
        "day",
        "time_since(day.is_off, 999:00)",
        so_far(lambda days: [timedelta(hours=999), *(days[-1].start - day.end for day in days[:-1] if day.off)][-1]),
    ),
    ("week", "week.block", by(week, lambda days: total(day.block for day in days))),
    ("week", "week.max(day.duty_time)", by(week, lambda days: max(day.duty for day in days))),
    ("month", "month.days_off", by(month, lambda days: sum(day.off for day in days))),
    ("month", "month.absent_days", by(month, lambda days: sum(day.absent for day in days))),
    ("month", "month.free_days", by(month, lambda days: sum(not day.busy for day in days))),
    (
        "month",
        "month.count(off_block where off_block.days >= 2)",
        lambda days: [
            sum(len(run) >= 2 and month(run[0].date) == month(group[0].date) for run in runs(days, lambda d: d.off))
            for group in grouped(days, lambda day: month(day.date))
        ],
    ),
    ("year", "year.duty_time", by(lambda day: day.year, lambda days: total(day.duty for day in days))),
    (
        "cycle",
        "cycle.block",
        by(lambda day: (day - date(2027, 1, 6)).days // 10, lambda days: total(day.block for day in days)),
    ),
    ("off_block", "off_block.days", by_run(lambda day: day.off, len)),
    ("working", "working.date", by_run(lambda day: day.busy, lambda days: days[0].date)),
    ("working", "working.block", by_run(lambda day: day.busy, lambda days: total(day.block for day in days))),
    ("working", "working.before(off_block.days)", off_before_work),
    ("roster", "roster.count(day where day.is_away)", lambda days: [sum(day.away for day in days)]),
]


def engine_of(folder, rules, more=""):
    lines = "".join(f"  r{n}: {{level: {level}, {rest}}}\n" for n, (level, rest) in enumerate(rules))
    return Engine(write_rules(folder, f"{FRAME}{more}\nrules:\n{lines}"))


def printing(folder, words, calendar=""):
    rules = [(level, f"require: 'false', message: \"={{{text}}}\"") for level, text, *_ in words]
    return engine_of(folder, rules, f"calendar: {{cycle_days: 10, cycle_starts: 2027-01-06, {calendar}}}")


def printed(verdict, number=0):
    return [each.message.partition("=")[2] for each in verdict.violations if each.rule == f"r{number}"]


@pytest.mark.parametrize(
    ("calendar", "zone", "starts"),
    [("", None, 0), ("clock: UTC", "UTC", 0), ("clock: JFK, day_starts: '04:00'", ZONES["JFK"], 4)],
)
def test_each_word_agrees_with_a_plain_reading(tmp_path, calendar, zone, starts):
    rng = random.Random(starts)
    rosters = [random_roster(rng, name=f"R{number}") for number in range(25)]
    for roster, verdict in zip(rosters, printing(tmp_path, WORDS, calendar).check(rosters), strict=True):
        days = days_of(roster, zone, starts)
        for number, (_, text, read) in enumerate(WORDS):
            assert printed(verdict, number) == [*map(shown, read(days))], (text, roster.id)


LIMITS = [
    ("month", "month.days_off >= 6 - round(2 * month.absent_days / 7)"),
    ("month", "month.block <= 18:00 * month.presence"),
    ("month", "month.count(off_block where off_block.days >= 2) >= 2"),
    ("month", "month.count(working) <= 6"),
    ("month", "month.free_days - month.days_off != 12"),
    ("month", "month.share <= 0:45"),
    ("month", "month.any(day.is_weekend and day.is_off)"),
    ("month", "month.min(off_block.days, 9) >= 2"),
    ("week", "week.days_off >= 1 or week.block < 6:00"),
    ("week", "week.total(standbys) <= 1"),
    ("off_block", "off_block.days >= 2"),
    ("off_block", "off_block.days <= 4"),
    ("working", "working.before(off_block.days) <= 3"),
    ("working", "working.days == 1 or not working.after(day.is_blank)"),
    ("day", "calendar_days(calendar.days_off, 12, crew.base) >= 1"),
    ("day", "not day.has_duty or month.days_off >= 5"),
]


def piece(roster, first, last):
    """The part of a roster between two of its days, which no entry may straddle."""
    start, end = first.start, last.end
    spans = [(p.legs[0].departure, p.legs[-1].arrival) for p in roster.pairings]
    if any(a < edge < b for a, b in [*spans, *((a.start, a.end) for a in roster.activities)] for edge in (start, end)):
        return None
    pairings = [each for each in roster.pairings if start <= each.legs[0].departure < end]
    activities = [each for each in roster.activities if start <= each.start < end]
    return replace(roster, pairings=pairings, activities=activities, start=start, end=end)


def test_a_part_of_a_roster_fails_only_what_the_whole_fails_and_costs_no_more(tmp_path):
    cost = "cost: {plus: {short: {month: 'max(9 - month.days_off, 0)'}, long: {week: week.block}}}"
    engine, rng = engine_of(tmp_path, [(level, f'require: "{text}"') for level, text in LIMITS], cost), random.Random(2)
    in_parts, in_wholes = set(), []
    for _ in range(60):
        whole = random_roster(rng)
        days = days_of(whole)
        cuts = [sorted(rng.choices(range(len(days)), k=2)) for _ in range(8)] + [(0, -2), (1, -1), (0, -4)]
        parts = [part for a, b in cuts if (part := piece(whole, days[a], days[b]))]
        verdict, *others = engine.check([whole, *parts, *whole.pairings])
        in_wholes.append({each.rule for each in verdict.violations})
        for other in others:
            assert {each.rule for each in other.violations} <= in_wholes[-1], other.violations
            assert other.cost <= verdict.cost + 1e-6
            in_parts |= {each.rule for each in other.violations}
    assert all(0 < sum(f"r{number}" in each for each in in_wholes) < 60 for number in range(len(LIMITS)))
    assert {"r0", "r1", "r3", "r8", "r9", "r10", "r11", "r12", "r13", "r14"} <= in_parts


def days_off(*days, kind="off", **more):
    edges = [[local(date(2027, 3, 1) + (day + n - 1) * DAY, "Europe/Madrid") for n in (0, 1)] for day in days]
    return Roster("R", "MAD", activities=[Activity(f"{kind}{n}", kind, *each) for n, each in enumerate(edges)], **more)


def march(day):
    return local(date(2027, 2, 28) + day * DAY, "Europe/Madrid")


@pytest.mark.parametrize(("until", "legal"), [(28, True), (29, True), (30, False), (32, False)])
def test_a_minimum_fails_once_the_days_left_cannot_meet_it(tmp_path, until, legal):
    engine = engine_of(tmp_path, [("month", "require: month.days_off >= 5")])
    (verdict,) = engine.check([days_off(3, 4, start=march(1), end=march(until))])
    assert verdict.legal == legal
    assert any("only part of March 2027" in each for each in verdict.assumptions) == (until < 32)


@pytest.mark.parametrize(
    ("require", "legal"),
    [
        ("year.any(day.date in [2027-03-05, 2027-03-06] and day.is_off)", False),
        ("year.any(day.date in [2027-03-05, 2027-12-25] and day.is_off)", True),
        ("year.any(day.date in [2027-03-04, 2027-03-06] and day.is_off)", True),
        ("month.count(day where day.is_weekend and day.is_off) >= 1", False),
        ("month.count(day where day.weekday <= 2 and day.is_off) >= 2", True),
        ("month.count(day where day.weekday <= 2 and day.is_off) >= 3", False),
    ],
)
def test_missing_days_can_mend_only_what_their_dates_allow(tmp_path, require, legal):
    """The roster lacks Monday 29 to Wednesday 31 March."""
    engine = engine_of(tmp_path, [(require.split(".")[0], f'require: "{require}"')])
    assert engine.check([days_off(3, 4, start=march(1), end=march(29))])[0].legal == legal


@pytest.mark.parametrize(("earlier", "expected"), [("2", ["r0"]), ("3", []), ("5", ["r1"])])
def test_history_fills_the_time_before_a_roster(tmp_path, earlier, expected):
    engine = engine_of(tmp_path, [("month", "require: month.days_off >= 5"), ("year", "require: year.days_off <= 6")])
    history = History(totals=[Total(march(1), march(20), others={"days_off": earlier})])
    assert broken(engine, days_off(21, 22, start=march(20), end=march(32), history=history)) == expected


def test_a_year_may_start_in_april(tmp_path):
    engine = printing(tmp_path, [("day", "year.date}/{quarter.number}/{year.days")], "year_starts: april")
    assert printed(engine.check([days_off(31, 32)])[0]) == ["2026-04-01/4/365", "2027-04-01/1/366"]


def test_a_day_off_that_was_published_is_compared_by_its_date(tmp_path):
    engine = engine_of(tmp_path, [("day", "require: day.is_off or not published(day.is_off)")])
    now = days_off(2, 5, start=march(1), end=march(9))
    kept, moved, unknown = engine.check([replace(now, published=each) for each in (days_off(5), days_off(2, 4), None)])
    assert kept.legal
    assert [each.message[:10] for each in moved.violations] == ["2027-03-04"]
    assert "No published roster was given: it is taken to be this one" in unknown.assumptions


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("round(2.5)} {round(-2.5)} {round(1:07, 0:15)} {ceil(1:01, 0:30)} {floor(17, 5)", "3 -2 1:00 1:30 15"),
        ("mod(-1, 7)} {mod(25:00, 24:00)", "6 1:00"),
        ("add_months(2027-01-31, 1)} {anniversary(2000-02-29, day.date)", "2027-02-28 2027-02-28"),
        ("day.date - 2026-12-25} {day.date + 21} {weekday(2027-12-25)", "17 2027-02-01 6"),
        ("local_time(day.date, 06:00, 'JFK')} {date(leg.departure, 'SYD')", "2027-01-11T11:00Z 2027-01-12"),
        ("round(latitude('SYD'))} {round(longitude('JFK'))", "-34 -74"),
        # 5,555 km is the usual figure on the ellipsoid, and a sphere gives 15 less.
        ("round(distance('LHR', 'JFK'), 20)", "5540"),
    ],
)
def test_dates_rounding_and_places(tmp_path, text, expected):
    assert printed(printing(tmp_path, [("leg", text)]).check([trip(leg("MAD-BCN", at("11 14:00")))])[0]) == [expected]


@pytest.mark.parametrize(
    ("level", "text", "cure"),
    [
        ("fortnight", "true", "'fortnight' is not a level"),
        ("month", "day.is_off", r"gather it, as in month\.sum"),
        ("month", "month.dayz_off > 1", "did you mean 'month.days_off'"),
        ("day", "day.has('coarse')", "did you mean 'course'"),
        ("day", "day.date > 5", "date"),
        ("day", "day.date > 2027-02-30", "2027-02-30"),
        ("month", "month.duty_between(23:00, 06:00) > 0:00", "only a day has a band"),
        ("month", "month.before(day.is_off)", "a name from 'runs'"),
        ("duty", "published(duty.block) > 0:00", "share only their days"),
        ("sit", "streak(sit.same_tail) < 2", "looks back over legs"),
        ("cycle", "cycle.days_off > 7", "cycle_starts"),
    ],
)
def test_a_mistake_gets_its_file_line_and_cure(tmp_path, level, text, cure):
    with pytest.raises(InputError, match=rf"rules\.yaml:11:\d+: .*{cure}"):
        engine_of(tmp_path, [(level, f'require: "{text}"')])
