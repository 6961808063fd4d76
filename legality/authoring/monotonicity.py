"""Testing a rule's promise that, once it is broken, no later leg can mend it."""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from legality.engine.engine import Engine
from legality.errors import Code, Diagnostic, InputError
from legality.model.airports import Airports
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Roster
from legality.model.times import format_instant
from legality.rules.compiling.program import Program

TRIALS = 400
_AIRPORTS = ("MAD", "LIS", "LHR", "JFK")
_GAPS = (20, 45, 60, 120, 300, 660, 800, 1200, 2400)


def false_promises(engine: Engine, samples: Sequence[Pairing | Roster]) -> Iterator[Diagnostic]:
    """Search test cases and random pairings for a leg that mends a broken rule. Finding none is not proof."""
    program = engine._programs.general
    if not (promised := {rule.name for rule in program.rules if rule.monotone}):
        return
    own = [each for each in samples if isinstance(each, Pairing)]
    for pairings in (*([each] for each in own), _random_pairings(program, own)):
        starts = [
            Pairing("", each.base, each.legs[:stop]) for each in pairings for stop in range(1, len(each.legs) + 1)
        ]
        # A random leg may lack an attribute that the rules need.
        with suppress(InputError):
            before: set[str] = set()
            for start, verdict in zip(starts, engine.check(starts), strict=True):
                now = promised & {violation.rule for violation in (*verdict.violations, *verdict.warnings)}
                for name in sorted(before - now if len(start.legs) > 1 else ()):
                    promised.discard(name)
                    entry = program.scope.ruleset.rules.get(name)
                    legs = ", ".join(
                        f"{leg.origin}-{leg.destination} {format_instant(leg.departure)}" for leg in start.legs
                    )
                    yield Code.FALSE_PROMISE.of(
                        f"'{name}' is not monotone, since the last of these legs mends it: {legs}",
                        "remove the claim, or the search will lose legal pairings",
                        entry.body["monotone"].place.position if entry else "a plugin",
                    )
                before = now


def _random_pairings(program: Program, samples: Sequence[Pairing]) -> list[Pairing]:
    """On the airports that the rules and their cases name, and from the time of the last dated change."""
    rng, known = random.Random(0), Airports()
    named = [text for text in program.graph.texts if text != "UTC" and known.zone(text)]
    airports = list(dict.fromkeys([*named, *(each.base for each in samples), *_AIRPORTS]))
    first = max((each.legs[0].departure for each in samples), default=datetime(2100, 1, 4, tzinfo=UTC))
    pairings = []
    for _ in range(TRIALS):
        stops = rng.sample(airports, rng.randint(2, 3))
        here, time, legs = stops[0], first + timedelta(minutes=5 * rng.randrange(2016)), []
        for number in range(rng.randint(2, 10)):
            there = rng.choice([stop for stop in stops if stop != here])
            arrival = time + timedelta(minutes=rng.choice((40, 65, 90, 150, 240, 480)))
            legs.append(
                Leg(f"L{number}", here, there, time, arrival, deadhead=rng.random() < 0.2, tail=rng.choice("AAB"))
            )
            here, time = there, arrival + timedelta(minutes=rng.choice(_GAPS))
        pairings.append(Pairing("", stops[0], legs))
    return pairings
