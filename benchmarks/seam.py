"""Hawaiian's January, solved whole, and then solved and rostered half by half."""

from collections.abc import Iterable, Sequence

import solver
from benchmarks.flags import parser_for
from benchmarks.runs import data_folder
from legality import Engine, Pairing, Roster, read_schedule

_BASES, _RANKS = ("HNL", "OGG"), ("captain", "first_officer")
_HOURS_EACH = 50


def operated(pairings: Iterable[Pairing]) -> set[str]:
    return {leg.id for each in pairings for leg in each.legs if not leg.deadhead}


def crews_for(plans: Sequence[solver.Plan]) -> list[Roster]:
    """Enough for the busier half at each base, and four more."""
    crews = []
    for base in _BASES:
        flights = ([leg for it in plan.pairings if it.base == base for leg in it.legs] for plan in plans)
        hours = max(sum((leg.arrival - leg.departure).total_seconds() for leg in legs) for legs in flights) / 3600
        count = round(2 * hours / _HOURS_EACH) + 4
        crews += [Roster(f"{base}-{it}-{n}", base, attributes={"rank": it}) for it in _RANKS for n in range(count)]
    return crews


def main(arguments: Sequence[str] | None = None) -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="For each half's solve, and for its rosters.")
    seconds = parser.parse_args(arguments).seconds
    if not (data := data_folder()):
        return
    legs, engine = [*read_schedule(data / "bts" / "bts-HA-2008-01.csv")], Engine("far117-domestic")
    middle, need = len(legs) // 2, dict.fromkeys(_RANKS, 1)
    whole = len(operated(solver.solve(legs, engine, _BASES, time_limit=2 * seconds).pairings))
    print(f"Whole: {whole:,} of {len(legs):,} legs", flush=True)
    first = solver.solve(legs[:middle], engine, _BASES, time_limit=seconds)
    second = solver.solve(legs[middle:], engine, _BASES, carry_in=first, time_limit=seconds)
    print(f"In halves: {len(operated((*first.pairings, *second.pairings))):,} legs", flush=True)
    crews = crews_for([first, second])
    before = solver.roster(first, crews, engine, need=need, time_limit=seconds)
    after = solver.roster(second, crews, engine, need=need, carry_in=before.rosters, time_limit=seconds)
    by_rank = (
        operated(it for own in after.rosters if own.attributes["rank"] == rank for it in own.pairings)
        for rank in _RANKS
    )
    crewed, legal = len(set.intersection(*by_rank)), sum(each.legal for each in engine.check(after.rosters))
    print(f"Rostered: {crewed:,} legs with both pilots ({crewed / whole:.2%}), {legal} of {len(crews)} rosters legal")


if __name__ == "__main__":
    main()
