"""One spelling for each rank, among the rules' seats, the settings, the standby and the crew list."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from legality import Roster
from legality.errors import Code
from legality.lists import plain_rank, rank_among, rank_column
from legality.stream import Judge
from solver.rostering.model.request import descriptions
from solver.rostering.model.standby import Standby


class Ranks:
    """Whatever names a rank first gives its spelling: the ruleset, the seats `stated` on pairings, the settings."""

    def __init__(
        self,
        engine: Judge,
        crews: Sequence[Roster],
        need: Mapping[str, int],
        below_rank: Mapping[str, Sequence[str]],
        standby: Sequence[Standby],
        stated: Sequence[str] = (),
    ) -> None:
        self._category = engine.category
        parts = [part for each in descriptions(engine, crews) for part in each.parts]
        self._of_rules = [*dict.fromkeys((*(part.name for part in parts if part.section == "seats"), *stated))]
        self._is_read = any(part.section == "attributes" and part.name == "crew.rank" for part in parts)
        held = {plain_rank(_written(each)) for each in crews}
        self._named = [*dict.fromkeys(stated)] if need else [*self._of_rules]
        self.need: dict[str, int] = {}
        for rank, count in need.items():
            # Ranks that the crew list holds under these very names are never taken for others.
            own = rank_among(rank, [] if plain_rank(rank) in held else self._of_rules, exactly=True)
            self.need[own if own not in self.need else plain_rank(rank)] = count
        self._named += self.need

        def name(rank: str) -> str:
            own = rank_among(rank, self._named, self._category, exactly=True)
            self._named += [own] * (own not in self._named)
            return own

        self.below_rank = {name(rank): [*map(name, seats)] for rank, seats in below_rank.items()}
        self.standby = [replace(each, rank=name(each.rank)) if each.rank else each for each in standby]
        self._among = cache(lambda text, category: rank_among(text, self._named, category))
        self._warned = False

    def of(self, crew: Roster) -> tuple[str, Mapping[str, str]]:
        """A person's rank, and their attributes. A rule that reads the rank sees it as its own ruleset spells it."""
        text = _written(crew)
        rank = self._among(text, crew.category or self._category) if text else ""
        if not self._is_read or not text:
            return rank, crew.attributes
        if rank != plain_rank(text) and rank not in self._of_rules and not self._warned:
            self._warned = True
            Code.ASSUMED.warn(f"'{text}' takes the seats of {rank}, but rules read it as it is", "spell it as they do")
        spelt = rank if rank != plain_rank(text) and rank in self._of_rules else text
        return rank, {name: own for name, own in crew.attributes.items() if name.lower() != "rank"} | {"rank": spelt}


def _written(crew: Roster) -> str:
    return crew.attributes.get(rank_column(crew.attributes), "")
