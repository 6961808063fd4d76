"""Traces and an expression's values, as people read them and as JSON."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

from legality.model.traces import Step, Trace, Values

SCHEMA = 1
_MOST_NAMES = 6
_LONG = 30


def some(names: Sequence[str]) -> str:
    """A few names, or the first and last of many."""
    return " ".join(names if len(names) <= _MOST_NAMES else (*names[:2], "...", *names[-2:]))


def trace_lines(trace: Trace) -> Iterator[str]:
    where = f" on {some(trace.legs)}" if trace.legs else ""
    answer = ("ok" if trace.kept else "FAILS") if trace.legs else ""
    said, folder = ", ".join(filter(None, (answer, trace.note))), _folder_of(trace.steps)
    yield f"{trace.rule}{where}: {said}{_whence(trace.place.removeprefix(folder), trace.source)}"
    lines = [*step_lines(trace.steps, "  ")]
    every = (step for top in trace.steps for step in top.walk())
    cells = [*dict.fromkeys(f"{step.name} = {shown(step)}" for step in every if step.kind == "cell")]
    if cells and len(lines) > _LONG:
        more = f"; and {len(cells) - _MOST_NAMES} more" * (len(cells) > _MOST_NAMES)
        yield f"  cells read: {'; '.join(cells[:_MOST_NAMES])}{more}"
    yield from lines


def step_lines(steps: Sequence[Step], indent: str) -> Iterator[str]:
    """A folder that holds many of the files is named once, at the end."""
    yield from _lines(steps, indent, folder := _folder_of(steps))
    if folder:
        yield f"{indent}Files of the rules are in {folder}"


def _folder_of(steps: Iterable[Step]) -> str:
    places = [Path(each.place) for step in steps for each in step.walk()]
    folders = [place.parent for place in places if place.is_absolute()]
    common = Path(os.path.commonpath(folders)) if len(folders) > _MOST_NAMES else None
    return f"{common}{os.sep}" if common and common != common.parent else ""


def _lines(steps: Iterable[Step], indent: str, folder: str) -> Iterator[str]:
    for top in steps:
        # A rule that only names a value gets one line for the two.
        repeats = [each.name for each in top.steps] == [top.name] and not top.note
        step, name = top.steps[0] if repeats else top, top.name
        if top.kind in ("when", "require", "value", "limit"):
            name = f"{top.kind}: {name}"
        elif step.kind == "member":
            name = f"on {site_of(step)}" if step.legs else f"from {name}"
        note = f", {step.note}" if step.note else ""
        sign = ":" if step.kind == "member" else " ="
        yield f"{indent}{name}{sign} {shown(step)}{note}{_whence(step.place.removeprefix(folder), step.source)}"
        if step.expression:
            yield f"{indent}  is {step.expression}"
        yield from _lines(step.steps, f"{indent}  ", folder)


def shown(step: Step) -> str:
    """Text is quoted, so that an empty one shows. A list is not."""
    return f'"{step.text}"' if step.unit == "text" and not step.text.startswith("[") else step.text


def site_of(step: Step) -> str:
    """Such as `duty L1 L2`, or a date with the entries on it."""
    return step.name if step.legs == (step.name,) else f"{step.name} {some(step.legs)}"


def _whence(place: str, source: str) -> str:
    return f"  ({'; '.join(filter(None, (place, source)))})" if place or source else ""


def values_as_json(expression: str, revision: str, results: Sequence[Values]) -> str:
    """One result for each pairing or roster, in order, and each on a line of its own."""

    def value(step: Step) -> dict[str, object]:
        found = {"legs": step.legs, "value": step.value, "text": step.text, "unit": step.unit, "name": step.name}
        return found | ({"steps": [*map(asdict, step.steps)]} if step.steps else {})

    head = json.dumps({"schema": SCHEMA, "expression": expression, "revision": revision})
    plain = ({"id": each.id, "level": each.level, "values": [*map(value, each.values)]} for each in results)
    lines = ",".join(f"\n  {json.dumps(each, allow_nan=False)}" for each in plain)
    return f'{head[:-1]}, "results": [{lines}]}}'
