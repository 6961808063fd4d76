"""What `what_if` and `who_can_fly` claim."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Literal

from benchmarks.properties.lines import HOUR, MINUTE, Item, Line, ends, is_time_off
from benchmarks.properties.scheme import written
from benchmarks.properties.turns import block
from benchmarks.questions.claims import ON_CALL, Case, Claim, begun, claim_of, fresh, late, shifted, spoilt, stating
from legality import Activity, Leg, Notice, Pairing, Retiming, Roster


def delays(case: Case) -> Iterator[Claim]:
    """A duty that begins with a flight runs late."""
    plain = [
        (duty, case.items(duty))
        for duty in case.duties
        if all(isinstance(item, Leg) and item == fresh(item) for item in case.items(duty))
    ]
    if not plain:
        return
    duty, items = case.rng.choice(plain)
    first, delay = case.flights(duty)[0], case.rng.choice((10, 45, 120, 239, 240, 330)) * MINUTE
    report, more = duty.facts["report"], case.rng.choice((0, 0, 30, 90)) * MINUTE
    moved = {item.id: shifted(item, delay if item == first else delay + more) for item in items}
    retime = [Retiming(leg.id, leg.departure, leg.arrival) for leg in moved.values() if isinstance(leg, Leg)]
    contact = report - case.rng.choice((1, 3, 11)) * HOUR
    delayed = {old.id: late(old, new) for old in case.flights(duty) if isinstance(new := moved[old.id], Leg)}
    told = replace(delayed[first.id], planned_report=report, notices=[Notice("delay", contact, report + delay)])
    changes: dict[Literal["new_plan", "told", "reported"], Mapping[str, Item]] = {
        "new_plan": {id: stating(item, scheduled_block="") for id, item in moved.items()},
        "told": {**delayed, first.id: told},
        "reported": {**delayed, first.id: replace(delayed[first.id], report=report)},
    }
    loose = replace(case.line, paired=False).roster()
    given = case.line.roster()
    if not case.engine.check([loose])[0].legal or begun(moved[items[-1].id]) >= case.line.end:
        return
    if any(begun(items[-1]) < begun(each) < ends(moved[items[-1].id]) + 12 * HOUR for each in case.line.work):
        given = loose
    legal = {}
    for notice, changed in changes.items():
        after = case.engine.what_if(given, retime=retime, notice=notice, contact=contact).after
        roster = case.roster(changed.get(item.id, item) for item in case.line.items)
        legal[notice] = after.legal
        yield claim_of(f"what if {notice}", roster, after)
    if case.engine.what_if(given, retime=retime, contact=contact).after.legal:
        assert legal["reported"] if first.report else legal["new_plan"] and legal["told"]


def carried_delays(case: Case) -> Iterator[Claim]:
    """One flight lands late. The regulators set no shortest sit, so each after it keeps an hour, or all that it had."""
    if not (long := [items for duty in case.duties if len(items := case.items(duty)) > 1 and case.flights(duty)]):
        return
    items, line = case.rng.choice(long), replace(case.line, paired=False)
    if any(item != fresh(item) for item in items):
        return
    first = case.rng.choice([item for item in items if isinstance(item, Leg)])
    delay = case.rng.choice((10, 45, 120, 240)) * MINUTE
    landed = late(first, replace(shifted(first, delay), departure=first.departure, report=first.report))
    moved: list[Item] = [landed]
    for one, other in pairwise(items[items.index(first) :]):
        sit = begun(other) - (one.arrival if isinstance(one, Leg) else one.end)
        if (delay := delay - max(sit - HOUR, timedelta())) <= timedelta():
            break
        moved.append(late(other, shifted(other, delay)) if isinstance(other, Leg) else shifted(other, delay))
    retime = Retiming(first.id, landed.departure, landed.arrival)
    answer = case.engine.what_if(line.roster(), retime=[retime], carry_delay=True)
    assert [(it.leg, it.departure) for it in answer.retimed] == [(it.id, begun(it)) for it in moved], answer.retimed
    if not any("released for a rest" in note for note in answer.after.assumptions):
        yield claim_of("delay carried on", line.edited([it.id for it in moved], moved).roster(), answer.after)


def removals(case: Case) -> Iterator[Claim]:
    line = replace(case.line, paired=False)
    gone = case.rng.choice(line.work)
    after = case.engine.what_if(line.roster(), remove=gone.id, notice="new_plan").after
    if isinstance(gone, Leg) and gone.origin != gone.destination and after.legal:
        flights = [item for item in line.items if isinstance(item, Leg)]
        assert len(line.work) == 1 or (gone == flights[-1] and gone.origin == line.base) or len(flights) == 1, gone
    yield claim_of("what if removed", line.edited([gone.id]).roster(), after)
    flown = [duty for duty in case.duties if any(it.attributes.get("actual") == "true" for it in case.items(duty))]
    stays = any(begun(gone) <= begun(it) for duty in flown for it in case.items(duty))
    unasked = case.engine.what_if(line.roster(), remove=gone.id).after
    yield claim_of("what if removed, with no notice", line.edited([gone.id] * (not stays)).roster(), unasked)
    for items in map(case.items, case.duties):
        is_plain = all(isinstance(it, Leg) and it == fresh(it) for it in items)
        if is_plain and isinstance(first := items[0], Leg) and gone in items:
            report, ids = first.report or first.departure - case.scheme.brief, [it.id for it in items]
            ground = Activity(f"report for {first.id}", "ground", report, first.departure, airport=first.origin)
            told = case.engine.what_if(line.roster(), remove=ids, contact=first.departure).after
            yield claim_of("what if removed after the report", line.edited(ids, [ground]).roster(), told)


def on_call_at_base(line: Line) -> list[Activity]:
    on_call = (item for item in line.items if isinstance(item, Activity) and item.kind in ON_CALL)
    return [each for each in on_call if each.airport == line.base and each.end < line.end - 2 * HOUR]


def call_outs(case: Case) -> Iterator[Claim]:
    """A round trip that reports during a standby or reserve."""
    line, rng = case.line, case.rng
    if not (on_call := on_call_at_base(line)):
        return
    source = rng.choice(on_call)
    report = source.start + rng.randint(1, (source.end - source.start) // MINUTE) * MINUTE
    there = rng.choice(case.scheme.networks[line.base])
    leaves, length = report + case.scheme.brief, block(line.base, there)
    out = Leg("out", line.base, there, leaves, leaves + length)
    back = Leg("back", there, line.base, out.arrival + HOUR, out.arrival + HOUR + length)
    # Most lines have work straight after a standby, which would leave the crew no room for anything.
    line = replace(line, items=tuple(i for i in line.items if begun(i) <= source.start or _is_near(i, line, back)))
    contact = source.start + rng.randint(0, (report - source.start) // MINUTE) * MINUTE
    pairing, roster = Pairing("T", line.base, [out, back]), line.roster()
    answer = case.engine.who_can_fly(pairing, [roster], contact=contact)
    [verdict], [call] = (*answer.legal, *answer.illegal), answer.call_outs
    assert call.activity == source.id

    def called(at: datetime, later: timedelta = timedelta()) -> Roster | None:
        return _called(case, line, [shifted(out, later), shifted(back, later)], at)

    yield claim_of("called out", called(contact), verdict)
    yield claim_of("what if added", called(contact), case.engine.what_if(roster, add=[pairing], contact=contact).after)
    swap = case.engine.what_if(roster, add=[pairing], remove=source.id, contact=contact + MINUTE * (contact < report))
    yield claim_of("what if swapped", called(contact + MINUTE * (contact < report)), swap.after)
    before = spoilt(case, line, [source])
    for each in case.engine.who_can_fly(pairing, [before.roster()], contact=contact).already_illegal:
        had = case.engine.check([before.roster()])[0].violations
        assert {*each.verdict.violations} <= {*had} and each.latest_call
        yield Claim(
            "old breach: called out", _called(case, before, [out, back], contact), False, each.verdict.violations
        )
        if last := each.latest_call.instant:
            yield Claim(
                "old breach: latest call", _called(case, before, [out, back], last), False, each.verdict.violations
            )
    if latest := call.latest_call.instant:
        yield Claim("latest call", called(latest), True)
        if source.start <= latest < report:
            yield Claim("latest call: a minute later", called(latest + MINUTE), False)
    else:
        yield Claim("latest call: none", called(contact), False)
    if latest := call.latest_report.instant:
        yield Claim("latest report", called(contact, latest - report), True)
        if call.latest_report.reasons and latest + case.scheme.brief + MINUTE < line.end:
            yield Claim("latest report: a minute later", called(contact, latest + MINUTE - report), False)


def _is_near(item: Item, line: Line, back: Leg) -> bool:
    return is_time_off(item) or (
        isinstance(item, Activity) and item.kind in ON_CALL and item.airport == line.base and item.start < back.arrival
    )


def _called(case: Case, line: Line, legs: Sequence[Item], contact: datetime) -> Roster | None:
    report, release = begun(legs[0]) - case.scheme.brief, ends(legs[-1]) + case.scheme.debrief
    items: list[Item] = [stating(legs[0], contact=written(contact)), *legs[1:]]
    for item in line.items:
        if isinstance(item, Activity) and item.kind in ON_CALL and item.start < release:
            end = min(item.end, report)
            if item.kind == "reserve" and item.start < report:
                end = min(end, max(contact, item.start + MINUTE) if item.start <= contact else contact)
            items += [replace(item, end=end)] if item.start < end else []
        else:
            items.append(item)
    return case.roster(items)
