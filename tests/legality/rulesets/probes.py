"""Pairings that sit exactly on, and one minute past, the cells of a regulator's tables."""

from collections import defaultdict
from typing import NamedTuple

from legality import Engine
from tests.legality.trips import MINUTE, span


class Probe(NamedTuple):
    """`kept` says whether the rule must hold. `settings` are arguments of Engine, as pairs."""

    label: str
    item: object
    rule: str
    kept: bool
    settings: tuple = ()


def rows(table):
    """Each line of a table as its band's first and last value, and its cells."""
    for line in table.strip().splitlines():
        band, *cells = line.split()
        yield band.split("-"), cells


def both_sides(label, build, limit, rule="max_daily_fdp", settings=()):
    """`build` makes a pairing from a length, which may be the limit but not a minute more."""
    yield Probe(f"{label}, at {limit}", build(span(limit)), rule, True, settings)
    yield Probe(f"{label}, over {limit}", build(span(limit) + MINUTE), rule, False, settings)


def misjudged(rules, probes):
    """The labels of the probes on which the engine disagrees with the regulation."""
    groups = defaultdict(list)
    for probe in probes:
        groups[probe.settings].append(probe)
    wrong = []
    for settings, group in groups.items():
        overrides = dict(settings)
        engine = Engine(rules, category=overrides.pop("category", "flight"), overrides=overrides, derogation="test")
        for probe, verdict in zip(group, engine.check(probe.item for probe in group), strict=True):
            if probe.kept != all(violation.rule != probe.rule for violation in verdict.violations):
                wrong.append(probe.label)
    return wrong
