"""A solved plan."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any, Literal

from legality import Choice, Leg, LimitStanding, Pairing, write_pairings
from legality.arguments import forgiving
from legality.display import as_html
from legality.files import FilePath
from legality.report import to_frame
from legality.report.outcome import net_gap
from solver.pairing.model.limits import LimitUse


@dataclass(frozen=True, slots=True)
class Uncovered:
    """A leg that no pairing operates.

    Attributes:
        leg: The leg.
        reason: Why it is uncovered, in words.
        edge: "start" or "end" if it is uncovered only because the schedule starts or ends there, and otherwise "".
        price: What leaving it adds to the objective.
    """

    leg: Leg
    reason: str
    edge: str = ""
    price: float = field(default=0.0, compare=False, repr=False)

    @property
    def id(self) -> str:
        """The leg's id."""
        return self.leg.id


@dataclass(frozen=True, slots=True)
class Stage:
    """One step of a method that works in stages.

    Attributes:
        name: What was counted, such as "roundtrips found".
        count: How many pairings the step found or chose.
        seconds: How long it took.
        objective: What its choice is worth, if it chose.
    """

    name: str
    count: int
    seconds: float = field(compare=False)
    objective: float | None = None


@dataclass(frozen=True, slots=True)
class Trial:
    """A rule or cost that the search could learn only by trial and error, and that the bound leaves out.

    Attributes:
        name: The rule or cost term.
        share: Its part, from 0 to 1, in the candidates that the engine refused or found dearer than expected.
        advice: How to write it so that the search can follow it.
    """

    name: str
    share: float
    advice: str


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What `solve` returns.

    Attributes:
        pairings: The legal pairings, each with its cost.
        uncovered: The legs that none of them operates.
        objective: The pairings' cost plus the penalties.
        bound: A lower bound on the objective, or None.
        bound_proven: Whether no plan at all is under `bound`. If not, the bound is an estimate.
        penalties: The objective's parts for "uncovered" legs, exceeded "limits", "changes" and further "teams".
        limits: How much of each limit across pairings is used.
        changed: The ids of the previous plan's pairings that this one lacks.
        bases: The crews' bases.
        method: The method that made the plan.
        ruleset: The name of the rules.
        operator: The operator whose rules applied, if any.
        category: The crew category whose rules applied.
        revision: The exact version of the rules.
        horizon: "dated", "daily" or "weekly".
        repeats: Whether this is one period of an endless pattern. A leg of a later period then keeps its id.
        stages: The steps of a method that has some.
        alternatives: The other plans that were asked for, best first.
        assumptions: Each derogation and moved airport that the plan was judged under, and the seats that nobody at
            their base may take.
        by_trial: The rules and costs that the search could not follow.
        stopped: What ended the solve early and how far it had got, in words, or "" if it ran to its end.
        rules: The files and settings that chose the rules.
        plan_limits: How it stands with each limit on the whole plan. If a hard one is `broken`, there is no bound.
        checked: False if the server was lost. Each pairing was judged legal in the search, but not once more.
    """

    pairings: tuple[Pairing, ...]
    uncovered: tuple[Uncovered, ...]
    objective: float
    bound: float | None
    bound_proven: bool
    penalties: Mapping[str, float]
    limits: tuple[LimitUse, ...]
    changed: tuple[str, ...]
    bases: tuple[str, ...]
    method: str
    ruleset: str
    operator: str | None
    category: str
    revision: str
    horizon: str = "dated"
    repeats: bool = False
    stages: tuple[Stage, ...] = ()
    alternatives: tuple["Plan", ...] = ()
    assumptions: tuple[str, ...] = ()
    by_trial: tuple[Trial, ...] = ()
    rules: Choice | None = field(default=None, compare=False)
    stopped: str = ""
    plan_limits: tuple[LimitStanding, ...] = ()
    checked: bool = True

    @property
    def cost(self) -> float:
        """The cost of the pairings, without penalties."""
        return sum(pairing.cost or 0.0 for pairing in self.pairings)

    @property
    def gap(self) -> float | None:
        """How far the objective lies above the bound, as a share of the objective."""
        return None if self.bound is None else (self.objective - self.bound) / (self.objective or 1)

    @property
    def net_gap(self) -> float | None:
        """The gap without the penalty for uncovered legs, which flatters it where the bound has that penalty too."""
        return None if self.bound is None else net_gap(self.objective, self.bound, self.penalties.get("uncovered", 0.0))

    @forgiving
    def write(self, path: FilePath) -> None:
        """Write the plan as JSON, atomically.

        Args:
            path: The file to write.
        """
        facts = ("objective", "bound", "bound_proven", "penalties", "changed", "bases", "method", "horizon", "repeats")
        rules = ("ruleset", "operator", "category", "revision", "assumptions")
        extra: dict[str, Any] = {
            "uncovered": [_uncovered(each) for each in self.uncovered],
            **{name: getattr(self, name) for name in (*facts, *rules)},
            **({"rules": more} if self.rules and (more := self.rules.as_record(path)["rules"]) else {}),
            **({"stopped": self.stopped} if self.stopped else {}),
            **({} if self.checked else {"checked": False}),
            # Without their times, so that one seed always writes the same file.
            "stages": [{"name": each.name, "count": each.count, "objective": each.objective} for each in self.stages],
            "limits": [asdict(use) | {"date": use.date and str(use.date), "excess": use.excess} for use in self.limits],
        }
        extra["limits"] += ({"kind": "plan", **asdict(each), "excess": each.excess} for each in self.plan_limits)
        write_pairings(path, self.pairings, extra)

    def __repr__(self) -> str:
        return f"<Plan: {len(self.pairings)} pairings, {len(self.uncovered)} uncovered, {self.objective:.1f}>"

    def to_frame(self, library: Literal["pandas", "polars"] = "pandas") -> Any:
        """A data frame with a row for each leg of each pairing, and then for each uncovered leg.

        Args:
            library: Whose kind of frame to make.
        """
        missed = ({"kind": "uncovered", **_uncovered(each), **_times(each.leg)} for each in self.uncovered)
        return to_frame([*self.pairings, *({k: v for k, v in row.items() if k != "edge"} for row in missed)], library)

    def _repr_html_(self) -> str:
        rows = (
            {
                "pairing": each.id,
                "base": each.base,
                "start": f"{each.legs[0].departure:%Y-%m-%d %H:%MZ}",
                "route": "-".join((each.legs[0].origin, *(leg.destination for leg in each.legs))),
                "cost": each.cost,
            }
            for each in self.pairings
        )
        return as_html(repr(self)[1:-1], rows, len(self.pairings))


def _times(leg: Leg) -> dict[str, datetime]:
    return {"departure": leg.departure, "arrival": leg.arrival}


def _uncovered(each: Uncovered) -> dict[str, str]:
    leg = each.leg
    times = {name: f"{instant:%Y-%m-%dT%H:%MZ}" for name, instant in _times(leg).items()}
    more = {name: text for name in ("flight", "fleet", "tail", "carry") if (text := getattr(leg, name))}
    more |= dict(leg.attributes)
    more = {name: text for name, text in more.items() if name not in ("reason", "edge")}
    place = {"origin": leg.origin, "destination": leg.destination}
    return {"id": leg.id, "reason": each.reason, **place, **times, **more, **({"edge": each.edge} if each.edge else {})}
