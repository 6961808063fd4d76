"""Where a verdict's notes are printed: under it, unless so many share one that it would drown the rest."""

import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from legality.model.verdicts import Verdict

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

    def own(self, verdict: Verdict) -> list[str]:
        return [note for note in verdict.assumptions if self._kinds[note] not in self._shared]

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
