"""The four properties. A trial is a line and one change to it, and what it finds is an `Outcome`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

from benchmarks.properties.changes import Edit, more_work, respelt, second_half, time_off
from benchmarks.properties.judge import Judge
from benchmarks.properties.lines import Line
from benchmarks.properties.scheme import Duty, Lapse
from legality import Roster, Verdict, Violation

MORE_WORK, TIME_OFF, CUT, SPELLING = PROPERTIES = ("more work", "time off", "cut in two", "spelling")
_REFUSED = Violation(rule="refused", source="", actual=None, limit=None, legs=(), message="It became bad input")


@dataclass(frozen=True)
class Trial:
    """`change` is an edit, the id of the last leg before a cut, or the seed of a spelling."""

    property: str
    line: Line
    change: Edit | str | int


class Outcome(NamedTuple):
    """`faults` break the property, and `excused` holds the paragraph and rule of each exception that was needed."""

    trial: Trial
    changed: Roster
    faults: tuple[Violation, ...] = ()
    excused: tuple[tuple[str, str], ...] = ()
    refused: bool = False


def trials_of(judge: Judge, lines: Sequence[Line], verdicts: Sequence[Verdict], rng: Random) -> Iterator[Trial]:
    for line, verdict, duties in zip(lines, verdicts, judge.duties(lines), strict=True):
        yield Trial(SPELLING, line, rng.randrange(2**32))
        if verdict.legal:
            yield from (Trial(TIME_OFF, line, edit) for edit in time_off(line, duties, rng))
            continue
        yield from (Trial(MORE_WORK, line, edit) for edit in more_work(judge.scheme, line, verdict, rng))
        fault = max(at for at, duty in enumerate(duties) for each in verdict.violations if each.legs[0] in duty.legs)
        for before in {fault - 1, fault - 2, rng.randrange(fault + 1) - 1} - {-1, -2}:
            yield Trial(CUT, line, duties[before].legs[-1])


def run(judge: Judge, trials: Sequence[Trial]) -> list[Outcome]:
    lines = list({id(trial.line): trial.line for trial in trials}.values())
    verdicts = dict(zip(map(id, lines), judge.verdicts([line.roster() for line in lines]), strict=True))
    trials = [trial for trial in trials if verdicts[id(trial.line)] is not None]
    cut = list({id(trial.line): trial.line for trial in trials if trial.property == CUT}.values())
    duties = dict(zip(map(id, cut), judge.duties(cut), strict=True))
    changed = [_changed(judge, trial, duties.get(id(trial.line), ())) for trial in trials]
    rosters = [each.roster() if isinstance(each, Line) else each for each in changed]
    outcomes, doubts = [], []
    for trial, other, roster, after in zip(trials, changed, rosters, judge.verdicts(rosters), strict=True):
        before = verdicts[id(trial.line)]
        faults = _faults(trial, before, roster, after) if before is not None and after is not None else ()
        if after is None and not isinstance(trial.change, Edit):
            faults = (_REFUSED,)
        outcome = Outcome(trial, roster, faults, refused=after is None)
        if faults and after is not None and isinstance(other, Line):
            doubts.append((outcome, (other, trial.line) if trial.property == TIME_OFF else (trial.line, other)))
        else:
            outcomes.append(outcome)
    seen = iter(judge.duties([line for _, pair in doubts for line in pair]))
    return outcomes + [_excused(judge, outcome, *pair, next(seen), next(seen)) for outcome, pair in doubts]


def _changed(judge: Judge, trial: Trial, duties: Sequence[Duty]) -> Line | Roster:
    if isinstance(trial.change, Edit):
        return trial.change.applied(trial.line)
    if isinstance(trial.change, int):
        return respelt(trial.line, Random(trial.change))
    lasts = [duty.legs[-1] for duty in duties[:-1]]
    if trial.change not in lasts:
        return trial.line
    return second_half(judge.scheme, trial.line, duties[: lasts.index(trial.change) + 1])


def _faults(trial: Trial, before: Verdict, changed: Roster, after: Verdict) -> tuple[Violation, ...]:
    if trial.property == MORE_WORK:
        return before.violations if after.legal else ()
    if trial.property == TIME_OFF:
        return after.violations if before.legal else ()
    if trial.property == CUT:
        # The rest in which the cut falls belongs to neither half.
        later, kept = {leg.id for leg in changed.timeline.legs}, {(each.rule, each.legs) for each in after.violations}
        return tuple(each for each in before.violations if each.legs[0] in later and (each.rule, each.legs) not in kept)
    ours = Counter(replace(each, message="") for each in (*before.violations, *before.warnings))
    theirs = Counter(
        replace(each, message="", legs=tuple(leg[::-1] for leg in each.legs))
        for each in (*after.violations, *after.warnings)
    )
    return tuple((ours - theirs) + (theirs - ours))


def _excused(
    judge: Judge, outcome: Outcome, strict: Line, lax: Line, strict_duties: list[Duty], lax_duties: list[Duty]
) -> Outcome:
    excuses = judge.scheme.cut if outcome.trial.property == CUT else judge.scheme.more_work
    work = [item for item in lax.work if item not in strict.items]
    faults, excused = [], []
    for violation in outcome.faults:
        lapse = Lapse(violation, strict, lax, strict_duties, lax_duties, work)
        if excuse := next((each for each in excuses if violation.rule in each.rules and each.applies(lapse)), None):
            excused.append((excuse.paragraph, violation.rule))
        else:
            faults.append(violation)
    return outcome._replace(faults=tuple(faults), excused=tuple(excused))
