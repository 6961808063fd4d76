"""How a plan stands with the limits on it as a whole. An engine gives each pairing's contribution."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace

from legality.arguments import forgiving
from legality.model.airports import airports_of
from legality.model.legs import Pairing
from legality.model.plan_limits import LimitStanding, PlanLimit
from legality.stream import Batch, Judge, Piece


@forgiving
def check_limits(
    engine: Judge, pairings: Iterable[Pairing], *, bases: Iterable[str] = (), limits: Sequence[PlanLimit] = ()
) -> list[LimitStanding]:
    """How a plan stands with each of the ruleset's `plan_limits`.

    Args:
        engine: An `Engine` or a `Client`.
        pairings: All the pairings of the plan.
        bases: The plan's bases, if one of them may have no pairing.
        limits: Further limits.
    """
    if not limits and not any(each.section == "plan_limits" for each in engine.describe().parts):
        return []
    pairings = list(pairings)
    spelt: dict[frozenset[str], str] = {}
    for base in (*bases, *(each.base for each in pairings)):
        spelt.setdefault(frozenset(airports_of(base)), base)
    named = [*spelt.values()]
    legs = [leg for each in pairings for leg in each.legs]
    moves = iter(2 * number + leg.deadhead for number, leg in enumerate(legs))
    homes = (named.index(spelt[frozenset(airports_of(each.base))]) for each in pairings)
    batch = Batch.of([[next(moves) for _ in each.legs] for each in pairings], homes)
    with closing(engine.open([replace(leg, deadhead=False) for leg in legs], named, limits=limits)) as session:
        contributions = session.preview(batch, Piece.WHOLE).result().shares
        sides = zip(session.outline.limits, contributions.T, strict=True)
        return [each for limit, own in sides for each in limit.standings(own, batch.bases, named)]
