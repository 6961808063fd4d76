"""Giving pairings to crew members, by their preferences and within the rules."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from legality import Pairing, Roster, Verdict, airports_of
from legality.arguments import as_kind, forgiving
from legality.errors import Code
from legality.stream import Judge
from solver.rostering.matching import MATCHINGS, Offer, match
from solver.rostering.model.people import require_distinct

_OUTBID = "each crew member who could fly it has another pairing"


@dataclass(frozen=True, slots=True)
class Award:
    """A pairing that `assign` or `fill_rosters` gave to someone.

    Attributes:
        crew: The crew member's id.
        pairing: The pairing's id.
        rank: Its place in their preferences, where lower is better.
    """

    crew: str
    pairing: str
    rank: float


@dataclass(frozen=True, slots=True)
class Assignment:
    """What `assign` or `fill_rosters` found.

    Attributes:
        awards: Who got which pairing.
        idle_crews: The ids of those who got none.
        open_pairings: Why nobody got it, for each pairing that is left.
        rosters: Those given to `fill_rosters`, with their new pairings.
    """

    awards: tuple[Award, ...]
    idle_crews: tuple[str, ...]
    open_pairings: Mapping[str, str]
    rosters: tuple[Roster, ...] = ()

    @property
    def objective(self) -> float:
        """The sum of the ranks."""
        return sum(award.rank for award in self.awards)


def assign(preferences: Mapping[Offer, float], *, method: str = "hungarian") -> Assignment:
    """Give each crew member at most one of the pairings that they ranked: as many as can be, at the least sum.

    Args:
        preferences: A rank for each pair of a crew member's id and a pairing's. Lower is better.
        method: `hungarian`, or `binary` for a binary program. Both give the same sum.
    """
    _require_method(method)
    # Ids that are numbers come back as numbers.
    preferences = as_kind(preferences, Mapping[tuple[str | int, str | int], float], "assign", "preferences")
    awards = tuple(Award(*offer, preferences[offer]) for offer in match(preferences, method))
    crews, pairings = {award.crew for award in awards}, {award.pairing for award in awards}
    idle = tuple(dict.fromkeys(crew for crew, _ in preferences if crew not in crews))
    return Assignment(awards, idle, {pairing: _OUTBID for _, pairing in preferences if pairing not in pairings})


@forgiving
def fill_rosters(
    pairings: Sequence[Pairing],
    rosters: Sequence[Roster],
    engine: Judge,
    preferences: Mapping[Offer, float] | None = None,
    *,
    method: str = "hungarian",
    most: int = 1,
    ranked_only: bool = False,
) -> Assignment:
    """Add pairings of its own base to each roster, one a round, and only where it stays legal.

    Args:
        pairings: Those to give out.
        rosters: What each crew member has already.
        engine: An `Engine` or a `Client`.
        preferences: As for `assign`. A pairing with no rank comes after the worst that anyone gave.
        method: `hungarian`, or `binary` for a binary program. Both give the same sum.
        most: The most pairings to add to one roster.
        ranked_only: Give nobody a pairing that they did not rank.
    """
    _require_method(method)
    wishes = preferences or {}
    _require_known(pairings, rosters, wishes, most)
    unranked = max(wishes.values(), default=0) + 1
    # A roster that names no category would be checked later as flight crew's.
    crews = {each.id: replace(each, category=each.category or engine.category) for each in rosters}
    willing = [id for id, each in crews.items() if each.category == engine.category]
    held = {_flying(pairing) for id in willing for pairing in crews[id].pairings}
    left = {each.id: each for each in pairings if _flying(each) not in held}
    awards: list[Award] = []
    reasons = dict.fromkeys(
        left, f"no {engine.category} crew member of its base {'ranked it' if ranked_only else 'has a roster'}"
    )
    for _ in range(most):
        ranks: dict[Offer, float] = {}
        for id, pairing in left.items():
            asked = [crew for crew in willing if {*airports_of(pairing.base)} <= {*airports_of(crews[crew].base)}]
            if asked := [crew for crew in asked if (crew, id) in wishes or not ranked_only]:
                answer = engine.who_can_fly(pairing, [crews[crew] for crew in asked], call_out=False)
                ranks |= {(each.id, id): wishes.get((each.id, id), unranked) for each in answer.legal}
                reasons[id] = _OUTBID if answer.legal or reasons[id] == _OUTBID else _refusal(answer.illegal)
        taken = match(ranks, method)
        for crew, id in taken:
            own = sorted((*crews[crew].pairings, left.pop(id)), key=lambda each: each.legs[0].departure)
            crews[crew] = replace(crews[crew], pairings=own)
            awards.append(Award(crew, id, ranks[crew, id]))
        # Whoever got nothing could fly only what others took, and their roster has not changed.
        if not (willing := [crew for crew, _ in taken]):
            break
    busy = {award.crew for award in awards}
    for verdict in engine.check(crews[id] for id in crews if id in busy):
        if not verdict.legal:
            raise Code.SOLVE_FAILED.error(f"the last check overturned the roster of {verdict.id}", "check the plugins")
    idle = tuple(id for id in crews if id not in busy)
    return Assignment(tuple(awards), idle, {id: reasons[id] for id in left}, tuple(crews.values()))


def _flying(pairing: Pairing) -> object:
    return tuple((leg.id, leg.departure, leg.deadhead) for leg in pairing.legs)


def _refusal(verdicts: Sequence[Verdict]) -> str:
    rule, count = Counter(each.violations[0].rule for each in verdicts).most_common(1)[0]
    example = next(each for each in verdicts if each.violations[0].rule == rule)
    words = f"{example.id}: {example.violations[0].message}"
    return f"legal for nobody: {count} of {len(verdicts)} would break {rule} ({words})"


def _require_method(method: str) -> None:
    if str(method) not in MATCHINGS:
        raise Code.UNKNOWN_NAME.error(f"there is no method '{method}'", f"choose from {', '.join(MATCHINGS)}")


def _require_known(
    pairings: Sequence[Pairing], rosters: Sequence[Roster], wishes: Mapping[Offer, float], most: int
) -> None:
    if most < 1:
        raise Code.BAD_VALUE.error(f"the most pairings for a crew member is {most}", "give 1 or more")
    sides = ("roster", [each.id for each in rosters]), ("pairing", [each.id for each in pairings])
    for side, (noun, ids) in enumerate(sides):
        known = {*require_distinct(ids, f"{noun}s")}
        if unknown := [offer[side] for offer in wishes if offer[side] not in known]:
            raise Code.UNKNOWN_NAME.error(
                f"the preferences name '{unknown[0]}', but no {noun} has that id", "correct or remove it"
            )
