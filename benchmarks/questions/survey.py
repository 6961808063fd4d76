"""Every claim on many rosters."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from random import Random

from benchmarks.properties import SCHEMES
from benchmarks.properties.generator import generate
from benchmarks.properties.judge import Judge
from benchmarks.questions import additions, changes, crews, lateness
from benchmarks.questions.claims import Case, Claim
from legality import Engine, Verdict

_FEWEST, _BATCH = 30, 200


@dataclass
class Survey:
    """`rosters` counts by crew category, and `tried` by claim and whether it says legal."""

    rosters: Counter[str] = field(default_factory=Counter)
    tried: Counter[tuple[str, bool]] = field(default_factory=Counter)
    failures: list[tuple[Case, Claim, Verdict | None]] = field(default_factory=list)


def survey(rules: str, rosters: int, seed: int) -> Survey:
    found, rng, judge, engine = Survey(), Random(seed), Judge(SCHEMES[rules]), Engine(rules)
    crewed = crews.with_seats(rules)
    while left := rosters - found.rosters.total():
        lines = generate(judge, min(max(3 * left, _FEWEST), _BATCH), rng)
        verdicts = judge.verdicts([line.roster() for line in lines])
        judged = zip(lines, verdicts, strict=True)
        lines = [line for line, verdict in judged if verdict is not None and verdict.legal and line.work]
        # Crews on call are rare, and even a short survey should have some.
        on_call = [line for line in lines if changes.on_call_at_base(line)][: left // 3]
        lines = [*on_call, *(line for line in lines if line not in on_call)]
        for line, duties in zip(lines[:left], judge.duties(lines[:left]), strict=True):
            found.rosters[line.category] += 1
            _try(Case(engine, crewed, judge.scheme, line, duties, rng), judge, found)
    return found


def _try(case: Case, judge: Judge, found: Survey) -> None:
    askers: tuple[Callable[[Case], Iterator[Claim]], ...] = (
        lateness.claims,
        changes.delays,
        changes.removals,
        changes.call_outs,
    )
    askers += (changes.carried_delays, additions.sickness, additions.activities, crews.seats, crews.swaps)
    claims = [claim for ask in askers for claim in ask(case)]
    verdicts = iter(judge.verdicts([claim.roster for claim in claims if claim.roster]))
    for claim in claims:
        verdict = next(verdicts) if claim.roster else None
        if claim.roster and claim.aboard:
            verdict = case.crewed.check([*claim.aboard, claim.roster], together=True)[-1]
        found.tried[claim.name, claim.legal] += 1
        if not _agrees(claim, verdict):
            found.failures.append((case, claim, verdict))


def _agrees(claim: Claim, verdict: Verdict | None) -> bool:
    if verdict is None:
        return not claim.legal
    return verdict.legal == claim.legal and (claim.violations is None or {*claim.violations} == {*verdict.violations})


def in_words(case: Case, claim: Claim, verdict: Verdict | None) -> str:
    said = [each.message for each in claim.violations or ()]
    checked = None if verdict is None else [f"{each.rule} {each.legs}: {each.message}" for each in verdict.violations]
    return f"{claim.name} ({case.line.category}): said legal={claim.legal} {said}, and check gives {checked}"
