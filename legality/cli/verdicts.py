"""Verdicts for a person at a terminal."""

from collections.abc import Sequence

from legality.model.verdicts import Verdict, Violation
from legality.stream import Judge
from legality.terminal import plain

_MOST_LEGS = 8


def print_verdicts(judge: Judge, verdicts: Sequence[Verdict], noun: str) -> None:
    """Each verdict that has something to say, then what was assumed, then one line of totals."""
    for verdict in verdicts:
        if verdict.violations or verdict.warnings:
            print(plain(f"{verdict.id}: {'legal' if verdict.legal else 'ILLEGAL'}"))
        for label, found in (("", verdict.violations), ("warning: ", verdict.warnings)):
            for violation in found:
                print(plain(f"  {label}{violation.message}"))
                print(plain(f"    {cite(violation)}"))
    for assumption in dict.fromkeys(each for verdict in verdicts for each in verdict.assumptions):
        print(plain(f"Note: {assumption}."))
    legal, cost = sum(verdict.legal for verdict in verdicts), sum(verdict.cost for verdict in verdicts)
    count = f"{legal:,} of {len(verdicts):,} {noun}{'' if len(verdicts) == 1 else 's'} legal"
    layers = ", ".join(filter(None, (judge.operator, f"{judge.category} crew")))
    print(plain(f"{count} under {judge.name} ({layers})") + (f"; cost {cost:,.2f}" if cost else ""))


def cite(violation: Violation) -> str:
    legs = violation.legs
    shown = legs if len(legs) <= _MOST_LEGS else (*legs[:3], "...", *legs[-3:])
    return f"{violation.rule} ({violation.source}), on {' '.join(shown)}"
