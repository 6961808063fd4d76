"""What `what_if` claims of added sickness, standby and days off."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.properties.lines import DAY, HOUR, Item, begins, ends
from benchmarks.questions.claims import Case, Claim, claim_of
from legality import Activity, Leg


def sickness(case: Case) -> Iterator[Claim]:
    """It begins in the rest before some duty."""
    line, first = replace(case.line, paired=False), case.items(case.rng.choice(case.duties))[0]
    start = begins(first) - 3 * HOUR
    if start < line.start or any(start - 2 * HOUR < ends(item) <= begins(first) for item in line.work):
        return
    sick = Activity("sick", "sick", start, start + case.rng.randint(1, 4) * DAY)
    # Only a new plan takes off work that the roster shows to have taken place.
    is_past = any(
        begins(it) >= start and (it.attributes.get("actual") == "true" or it.notices or it.planned_report)
        for it in line.work
    )
    answer = case.engine.what_if(line.roster(), add=[sick], notice="new_plan" if is_past else "unknown")
    items: list[Item] = [sick]
    for item in (each for each in line.items if each.id not in answer.taken_off):
        if ends(item) <= sick.start or begins(item) >= sick.end:
            items.append(item)
            continue
        assert not isinstance(item, Leg), f"{item.id} is flown while sick"
        items += [replace(item, end=sick.start)] if item.start < sick.start else []
        items += [replace(item, start=sick.end, notices=(), planned_report=None)] if item.end > sick.end else []
    assert all(begins(item) >= sick.start for item in line.items if item.id in answer.taken_off)
    # A crew that falls sick away from base is stranded, which no rule sees.
    ruled = [each for each in answer.after.violations if each.rule != "fits_roster"]
    is_stranded = len(ruled) < len(answer.after.violations)
    assert not is_stranded or "The crew is" in answer.after.violations[0].message, answer.after.violations
    yield Claim("sickness: stranded" if is_stranded else "sickness", case.roster(items), not ruled, ruled)


def activities(case: Case) -> Iterator[Claim]:
    """One in each of some of the longest gaps."""
    line = replace(case.line, paired=False)
    gaps = sorted(zip(line.items, line.items[1:], strict=False), key=lambda pair: ends(pair[0]) - begins(pair[1]))
    for kind, (one, _) in zip(case.rng.sample(("standby", "off"), 2), gaps, strict=False):
        start = ends(one) + case.rng.choice((0, 2, 14)) * HOUR
        added = Activity("added", kind, start, start + (DAY if kind == "off" else 8 * HOUR))
        after = case.engine.what_if(line.roster(), add=[added]).after
        yield claim_of(f"what if {kind}", line.edited(added=[added]).roster(), after)
