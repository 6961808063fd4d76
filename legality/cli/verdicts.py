"""Verdicts for a person at a terminal."""

import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from legality.engine.verdicts.assumptions import AS_LATE, is_about_the_edge
from legality.formats.traces import some, trace_lines
from legality.formats.verdicts import by_rule, closest, figures, undecided_in_a_line
from legality.model.verdicts import Reading, Verdict, Violation
from legality.stream import Judge
from legality.terminal import plain
from legality.terminal.printing import print_columns


def print_verdicts(
    judge: Judge, verdicts: Sequence[Verdict], noun: str, mixed: bool = False, operators: bool = False
) -> None:
    """Each verdict that has something to say, the notes that many share, a line on what is undecided, and the totals.

    What was assumed of missing history is spelt out only for an explained verdict. They are `mixed` if a roster names
    another category than the judge's, and of several `operators` if one names another of those.
    """
    notes = Notes([each if each.readings else replace(each, assumptions=_to_say(each)) for each in verdicts])
    for number, verdict in enumerate(verdicts):
        own_notes = notes.own(number)
        if (
            verdict.violations
            or verdict.warnings
            or verdict.readings
            or verdict.accounts
            or verdict.traces
            or own_notes
        ):
            print(plain(f"{verdict.id}: {'legal' if verdict.legal else 'ILLEGAL'}"))
        for label, found in (("", verdict.violations), ("warning: ", verdict.warnings)):
            for violation in found:
                print(plain(f"  {label}{violation.message}"))
                print(plain(f"    {cite(violation)}"))
        for note in own_notes:
            print(plain(f"  note: {note}"))
        if verdict.readings or verdict.accounts:
            for each in verdict.undecided:
                print(plain(f"  undecided: {each.rule}, for want of {each.missing}"))
            _print_explanation(verdict)
        for line in (line for trace in verdict.traces for line in trace_lines(trace)):
            print(plain(f"  {line}"))
    for line in notes.shared(noun):
        print(plain(line))
    if undecided := undecided_in_a_line(verdicts, noun):
        print(plain(f"{undecided}; --explain lists each"))
    legal, cost = sum(verdict.legal for verdict in verdicts), sum(verdict.cost for verdict in verdicts)
    count = f"{legal:,} of {len(verdicts):,} {noun}{'' if len(verdicts) == 1 else 's'} legal"
    layers = ", ".join(
        filter(None, (judge.operator, "each in its own category" if mixed else f"{judge.category} crew"))
    )
    layers = "each under its own operator and category" if operators else layers
    derogations = len({each for verdict in verdicts for each in verdict.derogations})
    eased = f", with {derogations} derogation{'s' * (derogations > 1)}" if derogations else ""
    print(plain(f"{count} under {judge.name} ({layers}){eased}") + (f"; cost {cost:,.2f}" if cost else ""))


def _to_say(verdict: Verdict) -> tuple[str, ...]:
    """A cautious reading of the totals matters only where it may be why a rule broke."""
    return tuple(
        note for note in verdict.assumptions if not is_about_the_edge(note) and (note != AS_LATE or not verdict.legal)
    )


def cite(violation: Violation) -> str:
    return f"{violation.rule} ({violation.source}), on {some(violation.legs)}"


def _print_explanation(verdict: Verdict) -> None:
    print()
    if verdict.readings:
        print_columns([("rule", "", "value", "limit", "margin", "where", "source"), *_rows(verdict.readings)], indent=2)
    if idle := [reading.rule for reading in verdict.readings if not reading.legs]:
        print(plain(f"  Did not apply: {', '.join(idle)}"))
    if verdict.accounts:
        accounts = ", ".join(f"{name} {amount:,.2f}" for name, amount in verdict.accounts)
        print(plain(f"  Cost {verdict.cost:,.2f}, from the accounts {accounts}"))
    print()


def _rows(readings: Sequence[Reading]) -> Iterator[tuple[str, ...]]:
    """Every place where a rule failed or used a table, or else the place where it came closest to its limit."""
    for every in by_rule(readings):
        nearest = closest(every)
        shown = [reading for reading in every if reading.cells or not reading.kept or reading is nearest]
        for reading in shown:
            where = some(reading.legs)
            if len(shown) == 1 < len(every) and reading.kept:
                where = f"all {len(every)}" if reading.margin is None else f"{where} (closest of {len(every)})"
            yield reading.rule, "ok" if reading.kept else "FAILS", *figures(reading), where, reading.source
            yield from ((f"    {cell}",) for cell in reading.cells)


_FEW = 10
_MOST_IDS = 50
_INSTANT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\dZ")


class Notes:
    """Notes that differ only in their instants count as one."""

    def __init__(self, verdicts: Sequence[Verdict]) -> None:
        self._verdicts = verdicts
        self._kinds = {
            note: _INSTANT.sub("", note) for note in {note for each in verdicts for note in each.assumptions}
        }
        bearers: dict[str, dict[int, str]] = defaultdict(dict)
        for number, verdict in enumerate(verdicts):
            for note in verdict.assumptions:
                bearers[self._kinds[note]].setdefault(number, note)
        self._shared = {
            kind: notes
            for kind, notes in bearers.items()
            if len(notes) > _FEW or Counter(notes.values()).most_common(1)[0][1] == len(verdicts)
        }

    def own(self, number: int) -> list[str]:
        return [note for note in self._verdicts[number].assumptions if self._kinds[note] not in self._shared]

    def shared(self, noun: str) -> Iterator[str]:
        """Each once. Those that the same verdicts have stand together, under their ids."""
        ids = [verdict.id for verdict in self._verdicts]
        together: dict[tuple[int, ...], list[str]] = defaultdict(list)
        for notes in self._shared.values():
            first, note = next(iter(notes.items()))
            together[tuple(notes)].append(f"{note} (dates as for {ids[first]})" if len({*notes.values()}) > 1 else note)
        yield from (f"Note: {note}." for note in together.pop(tuple(range(len(ids))), ()))
        for numbers, sentences in together.items():
            others = sorted({*range(len(ids))} - {*numbers})
            lead, listed = ("all but ", others) if len(others) < len(numbers) else ("", numbers)
            more = f" and {len(listed) - _MOST_IDS:,} more; --json has each" if len(listed) > _MOST_IDS else ""
            head = f"On {len(numbers):,} {noun}s ({lead}{', '.join(ids[n] for n in listed[:_MOST_IDS])}{more}):"
            yield from textwrap.wrap(head, 116, subsequent_indent="    ", break_on_hyphens=False)
            yield from (f"  note: {sentence}" for sentence in sentences)
