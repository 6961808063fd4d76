"""A test case that names a limit on the whole plan: its flights as pairings, and the limit as one more rule."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

from legality.authoring.cases import Case
from legality.document import Text
from legality.engine.engine import Engine
from legality.errors import Code
from legality.model.description import Description
from legality.model.legs import Pairing
from legality.model.rosters import Roster
from legality.model.verdicts import Reading, Verdict, Violation
from legality.questions.plan_limits import check_limits

_ASKING = ("about", "expect", "warns", "values", "limits")


def limits_of(rules: Description) -> set[str]:
    """A name that a rule or an account has too means that one."""
    accounts = (part for part in rules.parts if part.section in ("plus", "greatest_of"))
    taken = {each.name for each in rules.rules} | {each.name for each in accounts}
    return {part.name for part in rules.parts if part.section == "plan_limits"} - taken


def limits_named(case: Case, limits: set[str]) -> list[Text]:
    lists = (case.written.get(key, ()) for key in _ASKING)
    return [name for names in lists if not isinstance(names, str) for name in names if name in limits]


def pairings_of(engine: Engine, case: Case, named: Sequence[Text]) -> list[Pairing]:
    """The flights, cut where the engine would cut those of a roster."""
    if not isinstance(whole := case.subject, Pairing):
        problem = f"'{named[0]}' limits a plan of pairings, and this case is a roster"
        raise named[0].error(Code.BAD_VALUE, problem, "give flights alone, with no period, history, crew or published")
    (counts,) = engine.evaluate("pairing.legs", [Roster(whole.id, whole.base, (), (), legs=whole.legs)])
    edges = pairwise(accumulate((int(each.number or 0) for each in counts.values), initial=0))
    return [replace(whole, legs=whole.legs[start:end]) for start, end in edges]


def judge_plan(engine: Engine, pairings: Sequence[Pairing], named: Sequence[Text]) -> Verdict:
    """One verdict for all the pairings. A hard limit breaks, and one with a penalty warns."""
    verdicts, legs = engine.check(pairings, explain=True), tuple(leg.id for each in pairings for leg in each.legs)
    fields = "violations", "warnings", "readings", "accounts", "undecided"
    found: dict[str, Any] = {key: tuple(it for each in verdicts for it in getattr(each, key)) for key in fields}
    # A rule's last reading must be of the last place where it applied.
    found["readings"] = tuple(sorted(found["readings"], key=lambda reading: bool(reading.legs)))
    for each in (each for each in check_limits(engine, pairings) if each.name in named):
        same: dict[str, Any] = {"rule": each.name, "source": "", "actual": each.used, "limit": each.limit, "legs": legs}
        found["readings"] += (Reading(**same, kept=not each.excess, unit=each.unit),)
        if each.excess:
            found["violations" if each.broken else "warnings"] += (Violation(**same, message=str(each)),)
    return replace(verdicts[0], legal=not found["violations"], cost=sum(each.cost for each in verdicts), **found)
