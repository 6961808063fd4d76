"""Which of an operator's limits hold a plan back, and what one step looser would be."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from legality import Description, InputError, LimitStanding, Pairing
from legality.stream import Judge

_MINUTES = (5, 10, 15, 30, 60, 120, 360, 720)


def binding_limits(engine: Judge, pairings: Sequence[Pairing]) -> Iterator[tuple[str, str]]:
    """Each parameter of which one step makes a pairing illegal, with its value one step the other way.

    Those that a regulator set, or that only a derogation could loosen, are the law's, and are left out.
    """
    readings = (each for verdict in engine.check(pairings, explain=True) for each in verdict.readings if each.legs)
    near = {it.rule for it in readings if it.margin is None or it.margin <= max(abs(it.limit or 0) / 4, _MINUTES[0])}
    for name, (low, high) in _candidates(engine.describe(), near):
        with (
            suppress(InputError),
            engine.with_overrides({name: high}) as up,
            engine.with_overrides({name: low}) as down,
        ):
            if all(len(each.describe().derogations) <= len(engine.describe().derogations) for each in (up, down)):
                kept = [all(verdict.legal for verdict in each.check(pairings)) for each in (up, down)]
                if kept[0] != kept[1]:
                    yield name, high if kept[0] else low


def limit_figures(engine: Judge) -> dict[str, str]:
    """The figure of each limit on the plan that has only one, as it is written."""
    limits = (each for each in engine.describe().parts if each.section == "plan_limits")
    found = {each.name: re.findall(r"\bat_(?:most|least): (.*?)(?=, \w+: |}$)", each.value) for each in limits}
    return {name: figures[0] for name, figures in found.items() if len(figures) == 1}


def binding_plan_limits(engine: Judge, standings: Sequence[LimitStanding]) -> Iterator[tuple[str, str]]:
    """Each limit on the plan that one step tighter would not be met, with its figure one step looser."""
    figures, found = limit_figures(engine), {}
    for each in (each for each in standings if each.name in figures):
        figure = each.limit if each.share is None else 100 * each.share
        written = f"{figure // 60:.0f}:{figure % 60:02.0f}" if each.unit == "duration" else f"{figure:.10g}"
        if (steps := _steps(written)) and (abs(each.limit - each.used) <= max(each.limit / 8, 1) or each.excess):
            found[each.name] = steps[each.upper] + "%" * (each.share is not None)
    yield from found.items()


def _candidates(rules: Description, near: set[str]) -> Iterator[tuple[str, tuple[str, str]]]:
    """The numbers and durations that these rules read, directly or through their own layer's definitions."""
    words: set[str] = set()
    for rule in (each for each in rules.rules if not each.warning and each.name in near):
        own = {each.name: each.value for each in rules.parts if each.section == "define" and each.layer == rule.layer}
        waiting = [rule.require]
        while waiting:
            found = {*re.findall(r"[a-z][\w.]*", waiting.pop())} - words
            words |= found
            waiting += (own[word] for word in found if word in own)
    for setting in (each for each in rules.parameters if each.name in words and not each.changes):
        if setting.layer.partition(",")[0] not in rules.regulators and (steps := _steps(setting.value)):
            yield setting.name, steps


def _steps(value: str) -> tuple[str, str] | None:
    """One lower and one higher: 1 for a count, and a round eighth or so of anything else."""
    if found := re.fullmatch(r"(\d+):(\d\d)", value):
        minutes = 60 * int(found[1]) + int(found[2])
        step = max(each for each in _MINUTES if each <= max(minutes / 8, _MINUTES[0]))
        low, high = (f"{each // 60}:{each % 60:02}" for each in (max(minutes - step, 0), minutes + step))
        return low, high
    if re.fullmatch(r"\d+(\.\d+)?", value):
        number = float(value)
        apart = max(number // 8, 1) if number.is_integer() else number / 8
        return f"{max(number - apart, 0):.10g}", f"{number + apart:.10g}"
    return None
