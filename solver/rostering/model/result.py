"""A month's rosters, and all that is said of them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal

from legality import Choice, Roster, Verdict, write_rosters
from legality.arguments import forgiving
from legality.display import as_html
from legality.files import FilePath
from legality.report import Staffing, to_frame


@dataclass(frozen=True, kw_only=True, repr=False)
class Rostering:
    """What `roster` found.

    Attributes:
        rosters: One for each crew member, in the order given.
        verdicts: One for each roster. It is illegal only if no legal one was found, and then has no new work.
        staffing: Each person's figures and wishes, the empty seats with their reasons, and who is lacking.
        award: The way in which wishes were awarded.
        penalties: The amounts for `uncovered` seats, seats taken `below_rank`, and `changes`.
        bound: A proven figure that the objective cannot lie under, if one is known.
        optimal: Whether it is proven that no rosters are better by that way to award.
        changed: The people whose work differs from that on their previous roster.
        rules: The rules that they were made under.
        checked: False if the server was lost. Each roster with new work was judged legal in the search, but not once
            more. There are then no verdicts, standings or penalties, so `cost`, `points` and `objective` say nothing.
        carried_cost: The part of the verdicts' cost that belongs to the period before.
    """

    rosters: tuple[Roster, ...]
    verdicts: tuple[Verdict, ...]
    staffing: Staffing
    award: str
    penalties: Mapping[str, float]
    bound: float | None
    optimal: bool
    changed: tuple[str, ...]
    rules: Choice
    checked: bool = True
    carried_cost: float = 0.0

    @property
    def cost(self) -> float:
        """The ruleset's cost of all the rosters, without what was carried in."""
        return sum(verdict.cost for verdict in self.verdicts) - self.carried_cost

    @property
    def points(self) -> float:
        """The points that wishes earned."""
        return sum(each.points for each in self.staffing.standings)

    @property
    def objective(self) -> float:
        """The cost plus the penalties, less the points."""
        return self.cost + sum(self.penalties.values()) - self.points

    @forgiving
    def write(self, path: FilePath) -> None:
        """Write a roster file, atomically, with the staffing and the rules beside the rosters.

        Args:
            path: The file to replace.
        """
        figures = {name: getattr(self, name) for name in ("award", "objective", "bound", "penalties", "changed")}
        figures = figures if self.checked else {"award": self.award, "checked": False}
        more = {**self.rules.as_record(path), "staffing": asdict(self.staffing)}
        write_rosters(path, self.rosters, figures | more)

    def to_frame(self, library: Literal["pandas", "polars"] = "pandas") -> Any:
        """A data frame with a row for each entry of each roster.

        Args:
            library: Whose kind of frame to make.
        """
        return to_frame(self.rosters, library)

    def __repr__(self) -> str:
        seats, empty = self.staffing.seats, len(self.staffing.empty_seats)
        return f"<Rostering: {len(self.rosters)} rosters, {seats - empty} of {seats} seats, {self.points:g} points>"

    def _repr_html_(self) -> str:
        rows = (
            {
                "crew": it.crew,
                "rank": it.rank,
                "credit hours": it.credit / 60,
                "free days": it.free_days,
                "points": it.points,
            }
            for it in self.staffing.standings
        )
        return as_html(repr(self)[1:-1], rows, len(self.staffing.standings))
