"""Who flies together: the rules that no one roster can be judged by."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from typing import Protocol

from legality.model.legs import Pairing
from legality.model.rosters import Activity, Roster
from legality.model.verdicts import Verdict, Violation
from legality.questions.declarations import Declarations, Describes
from legality.stream import RosterSession

NOT_JUDGED = "Who flies together is not judged on one roster; legality check and check_together judge it"


class Crewer(Describes, Protocol):
    @property
    def category(self) -> str: ...

    def open_rosters(self, crews: Sequence[Roster], work: Sequence[Pairing | Activity]) -> RosterSession: ...


def check_together(judge: Crewer, rosters: Sequence[Roster], verdicts: Sequence[Verdict]) -> list[Verdict]:
    """The rosters' verdicts, with what the rules under `together` say of those of one category who operate a leg."""
    categories, declared = defaultdict(list), Declarations(judge)
    for number, (roster, verdict) in enumerate(zip(rosters, verdicts, strict=True)):
        if NOT_JUDGED in verdict.assumptions:
            categories[roster.category or judge.category].append(number)
    found = list(verdicts)
    for numbers in categories.values():
        more = defaultdict(list)
        for crew, violation in _faults(judge, [declared.resolved(rosters[number]) for number in numbers]):
            more[crew].append(violation)
        for crew, number in enumerate(numbers):
            notes = tuple(note for note in found[number].assumptions if note != NOT_JUDGED)
            violations = *found[number].violations, *more[crew]
            found[number] = replace(found[number], legal=not violations, violations=violations, assumptions=notes)
    return found


def _faults(judge: Crewer, rosters: Sequence[Roster]) -> Iterator[tuple[int, Violation]]:
    work: dict[Pairing, int] = {}
    aboard: dict[tuple[str, datetime], dict[int, int]] = defaultdict(dict)
    for crew, roster in enumerate(rosters):
        for pairing in (*roster.pairings, *(Pairing(leg.id, roster.base, [leg]) for leg in roster.legs)):
            item = work.setdefault(pairing, len(work))
            for leg in pairing.legs:
                if not leg.deadhead:
                    aboard[leg.id, leg.departure][crew] = item
    if not aboard:
        return
    known = next(each.timeline for each in rosters if each.timeline.legs)
    crews = [
        replace(each, start=each.timeline.start or known.start, end=each.timeline.end or known.end) for each in rosters
    ]
    with closing(judge.open_rosters(crews, list(work))) as session:
        outline = session.outline
    teams = defaultdict(list)
    for (id, _), team in aboard.items():
        teams[tuple(team.items())].append(id)
    for rule in outline.together:
        counted = {*rule.counted}
        for members, legs in teams.items():
            people, items = zip(*members, strict=True)
            who = [rosters[crew].id for crew in people if crew in counted]
            least, most = max(rule.least[item] for item in items), min(rule.most[item] for item in items)
            spare = max(min(sum(each.counts[item] for each in outline.seats) for item in items) - len(people), 0)
            if len(who) > most or len(who) + spare < least:
                limit, words = (most, "at most") if len(who) > most else (least, "at least")
                names = ", ".join(rosters[crew].id for crew in people)
                message = f"Of those aboard ({names}), {len(who)} count for {rule.name}, which asks for {words} {limit}"
                fault = Violation(
                    rule=rule.name, source=rule.source, actual=len(who), limit=limit, legs=tuple(legs), message=message
                )
                yield from ((crew, fault) for crew in people)
