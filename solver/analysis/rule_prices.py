"""What each rule costs: the schedule is solved again under other values of a parameter."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from threading import Event
from typing import Any, Literal

from legality import InputError, Leg, Schedule, check_limits, read_schedule
from legality.arguments import forgiving
from legality.display import as_html
from legality.errors import Code
from legality.files import DataFrame, FilePath
from legality.keywords import for_caller
from legality.report import Report, to_frame
from legality.report.tables import Bar, Table, write_tables
from legality.stream import Judge
from solver.analysis.binding import binding_limits, binding_plan_limits, limit_figures
from solver.pairing.model.plan import Plan
from solver.pairing.solving import solve
from solver.running.bounds import checked_bound
from solver.running.timer import Progress, cores

STUDY = "Study of a rule's price, with no authority's approval: not to be flown"
# The first plan has at most this share of a time limit. Each solve after it has at least so many times the seconds that
# it took to reach that plan, and some more for what any solve costs.
_FIRST_SHARE, _LEAST, _MORE = 0.4, 3.0, 1.0
_COUNTS = ("crew_days", "hotel_nights", "deadheads", "uncovered")


@dataclass(frozen=True, slots=True, kw_only=True)
class Price:
    """What one value of one parameter costs.

    Attributes:
        parameter: Its name, or "" for today's rules.
        value: The value that was tried.
        plan: The best that was found under it.
        change: That plan's objective less today's.
        least: The least that the change between the two optima can be, or None for want of a bound.
        most: The most, likewise.
        proven: Whether that range rests on proven bounds, and not on estimates.
        study: Whether the value loosens the law, so that the plan must not be flown.
        crew_days: The plan's, as its report counts them.
        hotel_nights: Likewise.
        deadheads: The legs that crews ride as passengers.
        uncovered: The legs that nobody operates.
    """

    parameter: str
    value: str
    plan: Plan
    change: float
    least: float | None
    most: float | None
    proven: bool
    study: bool
    crew_days: int
    hotel_nights: int
    deadheads: int
    uncovered: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Prices:
    """What `prices` found.

    Attributes:
        today: Under the rules as they are.
        prices: One for each value that was tried.
        values: Today's value of each parameter that was varied.
        notes: What to bear in mind, such as that a value is a study.
        schedule: The name of the schedule, for the page's heading.
    """

    today: Price
    prices: tuple[Price, ...]
    values: Mapping[str, str]
    notes: tuple[str, ...]
    schedule: str = ""

    def to_frame(self, library: Literal["pandas", "polars"] = "pandas") -> Any:
        """A data frame with a row for today and one for each price.

        Args:
            library: Whose kind of frame to make.
        """
        return to_frame(self._records(), library)

    @forgiving
    def write(self, path: FilePath) -> None:
        """Write the table and its plot as one HTML page, atomically.

        Args:
            path: The file to replace.
        """
        plan = self.today.plan
        legs = [leg for each in plan.pairings for leg in each.legs if not leg.deadhead]
        days = sorted(leg.departure.date() for leg in (*legs, *(each.leg for each in plan.uncovered)))
        overrides = plan.rules.overrides if plan.rules else {}
        about = [
            ("Schedule", self.schedule),
            ("Legs", f"{len(days):,}, from {days[0]} to {days[-1]}" if days else "0"),
            ("Bases", ", ".join(plan.bases)),
            ("Overrides", ", ".join(f"{name}={own}" for name, own in overrides.items())),
        ]
        tables = [Table("What was priced", (), [row for row in about if row[1]]), self._table()]
        title = f"Prices of rules under {plan.ruleset}" + f" for {self.schedule}" * bool(self.schedule)
        write_tables(path, title, tables, self.notes, self._bars())

    def _records(self) -> list[dict[str, Any]]:
        return [
            {
                **{name: getattr(each, name) for name in ("parameter", "value")},
                **{name: getattr(each.plan, name) for name in ("objective", "cost", "bound")},
                **{name: getattr(each, name) for name in ("change", "least", "most", "proven", "study", *_COUNTS)},
            }
            for each in (self.today, *self.prices)
        ]

    def _label(self, price: Price) -> str:
        if price is self.today:
            return "today"
        return f"{price.parameter} {self.values[price.parameter]} -> {price.value}{' (study)' * price.study}"

    def _table(self) -> Table:
        today, every = self.today.plan, (self.today, *self.prices)
        penalised = any(any(each.plan.penalties.values()) for each in every)

        def money(price: Price) -> Iterator[str]:
            plan = price.plan
            share = f" ({(plan.cost - today.cost) / (today.cost or 1):+.2%})" * (price is not self.today)
            # A share of today's cost says nothing of a change that holds a penalty.
            yield f"{plan.cost:,.0f}" + share * penalised
            if penalised:
                yield ", ".join(f"{name} {own:,.0f}" for name, own in plan.penalties.items() if own) or "0"
            ends = ("?" if end is None else f"{round(end):+,}" for end in (price.least, price.most))
            change = f"{round(price.change):+,}" + share * (not penalised)
            yield from (
                ("", "") if price is self.today else (change, " to ".join(ends) + ", unproven" * (not price.proven))
            )

        rows = [(self._label(it), *money(it), *(f"{getattr(it, name):,}" for name in _COUNTS)) for it in every]
        headings = "Change", "True change", "Crew days", "Hotel nights", "Deadheads", "Uncovered"
        return Table("Prices", ("Rule", "Cost", *["Penalties"] * penalised, *headings), rows)

    def _bars(self) -> list[Bar]:
        return [Bar(self._label(each), each.change, each.least, each.most) for each in self.prices]

    def __repr__(self) -> str:
        return (
            f"<Prices: {len(self.prices)} of {len(self.values)} parameters, against {self.today.plan.objective:,.1f}>"
        )

    def _repr_html_(self) -> str:
        table = self._table()
        rows = (dict(zip(map(str, table.headings), row, strict=True)) for row in table.rows)
        return as_html(repr(self)[1:-1], rows, len(table.rows))


@forgiving
def prices(
    schedule: Iterable[Leg] | DataFrame,
    engine: Judge,
    bases: Sequence[str],
    *,
    vary: Mapping[str, Iterable[object]] | None = None,
    rides: Iterable[Leg] = (),
    deadheads: bool = True,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Prices:
    """Solve as the rules stand, and then again from that plan for other values, one parameter at a time.

    Args:
        schedule: The legs to fly, or a frame of them.
        engine: An `Engine` or a `Client`.
        bases: The crews' bases.
        vary: The values to try, by parameter or limit on the plan. By default, each of the operator's limits that
            binds, one step looser.
        rides: Further legs, which may carry deadheads.
        deadheads: Whether crews may ride as passengers.
        time_limit: Seconds for all the solves together, though none is cut too short to find a plan.
        seed: That of each solve.
        workers: Solves at a time. By default, one for each core.
        progress: Called with a `Progress` now and then, from any thread.
        stop: Once it is set, the prices so far are returned.
    """
    legs = read_schedule(schedule) if hasattr(schedule, "columns") else Schedule(schedule)  # type: ignore[arg-type]
    began, stop, firsts, notes = time.monotonic(), stop or Event(), list[float](), []
    same: dict[str, Any] = {"rides": list(rides), "deadheads": deadheads, "seed": seed, "stop": stop}
    values = {each.name: each.value for each in engine.describe().parameters} | limit_figures(engine)

    def watch(now: Progress) -> None:
        firsts.extend([now.seconds] * (now.objective is not None and not firsts))
        if progress:
            progress(now)

    with ExitStack() as stack:
        asked = [(name, str(value)) for name, own in (vary or {}).items() for value in _many(name, own)]
        judges = {each: _judge(stack, engine, *each) for each in dict.fromkeys(asked)}
        limit = time_limit * _FIRST_SHARE if time_limit is not None and time_limit > 0 else time_limit
        start = solve(legs, engine, bases, time_limit=limit, rounds=0, workers=workers, progress=watch, **same)
        if not vary:
            binding = [*binding_limits(engine, start.pairings), *binding_plan_limits(engine, start.plan_limits)]
            judges = {each: _judge(stack, engine, *each) for each in binding}
            if not judges:
                notes.append(
                    for_caller("No limit of the operator's is within one step of this plan; name one with --vary")
                )
        # Today's rules are solved again too, so that no value looks better for having had more time.
        every = {("", ""): (engine, False), **judges}
        todo = [each for each in every if not each[0] or each[1] != values[each[0]]]
        side_by_side, left = min(workers or cores(), len(todo)), (time_limit or 0) - (time.monotonic() - began)
        seconds = max(left / -(-len(todo) // side_by_side), _LEAST * (firsts or [0])[0] + _MORE)
        same |= {"previous": start.pairings, "workers": (workers or cores()) // side_by_side}

        def again(each: tuple[str, str]) -> Plan | None:
            label = f"{each[0]}={each[1]}" if each[0] else "today"
            phases: set[str] = set()

            def show(now: Progress) -> None:
                phases.add(now.phase)
                if progress:
                    progress(replace(now, phase=f"{label}: {now.phase}"))

            allowed = seconds
            while not stop.is_set():
                plan = solve(legs, every[each][0], bases, time_limit=allowed, progress=show, **same)
                # A solve that ends before its own first plan has only what was left of today's.
                if not stop.is_set() and (plan.bound is not None or "improving" in phases):
                    return replace(plan, changed=())
                allowed *= 2
            return None

        with ThreadPoolExecutor(side_by_side) as threads:
            plans = dict(zip(todo, threads.map(again, todo), strict=True))
        today = plans["", ""] or start
        today = _with_bound(today, today, start)
        plans = {each: plans.get(each, today) for each in judges}
        if None in plans.values():
            notes.append(f"Stopped early: {sum(plan is None for plan in plans.values())} values are not priced")
        found = [today, *(plan for plan in plans.values() if plan)]
        first = _price("", "", _best(today, engine, found), None, engine, False)
        priced = [
            _price(*each, _best(plan, judges[each][0], found), first.plan, *judges[each])
            for each, plan in plans.items()
            if plan
        ]
    if any(each.study for each in priced):
        notes.append(
            "A study loosens a regulator's limit. No authority has approved it, and its plan must not be flown"
        )
    for each in (it for it in (first, *priced) if any(limit.broken for limit in it.plan.plan_limits)):
        notes.append(f"The plan for {each.parameter or 'today'} {each.value} does not meet a hard limit on the plan")
    if any(each.uncovered != first.uncovered for each in priced):
        notes.append("A change includes the penalty for uncovered legs, which the cost leaves out")
    return Prices(
        today=first,
        prices=tuple(priced if vary else sorted(priced, key=lambda each: each.change)),
        values={each.parameter: values[each.parameter] for each in priced},
        notes=tuple(notes),
    )


def _with_bound(plan: Plan, *sources: Plan) -> Plan:
    """The plan with the best bound of these, which are under the same rules, that it does not refute."""
    bounds = ((it.bound_proven, checked_bound(it.bound, plan.objective, proven=it.bound_proven)) for it in sources)
    proven, bound = max(((proven, bound) for proven, bound in bounds if bound is not None), default=(False, None))
    return replace(plan, bound=bound, bound_proven=proven)


def _many(name: str, values: Iterable[object]) -> list[object]:
    if not (found := [values] if isinstance(values, str | int | float) else list(values)):
        raise Code.MISSING_VALUE.error(f"no value is given for {name}", "give one or more")
    return found  # type: ignore[return-value]


def _judge(stack: ExitStack, engine: Judge, name: str, value: str) -> tuple[Judge, bool]:
    """The engine with one value changed, and whether that loosens the law."""
    try:
        return stack.enter_context(engine.with_overrides({name: value})), False
    except InputError as error:
        if not Code.LOOSENS_THE_LAW.is_in(error):
            raise InputError(replace(error.diagnostic, place=f"--vary {name}={value}")) from None
    return stack.enter_context(engine.with_overrides({name: value}, STUDY)), True


def _best(own: Plan, engine: Judge, plans: Sequence[Plan]) -> Plan:
    """The best under these rules of all plans found under any, so that a looser rule never looks dearer."""
    best, uncovered = own, {each.id for each in own.uncovered}
    for plan in {id(each): each for each in plans if each is not own}.values():
        verdicts = engine.check(plan.pairings)
        limits = tuple(check_limits(engine, plan.pairings, bases=plan.bases))
        if not all(each.legal for each in verdicts) or any(each.broken for each in limits):
            continue
        penalty = own.penalties["uncovered"] if plan.uncovered else 0.0
        if plan.uncovered and {each.id for each in plan.uncovered} != uncovered:
            with closing(engine.open([each.leg for each in plan.uncovered], plan.bases)) as session:
                penalty = float(session.outline.uncovered.sum())
        penalties = {**own.penalties, "uncovered": penalty, "limits": sum(each.charge for each in limits)}
        objective = sum(each.cost for each in verdicts) + penalty + penalties["limits"]
        if objective < best.objective - 1e-6 or any(each.broken for each in best.plan_limits):
            pairings = tuple(
                replace(it, cost=verdict.cost) for it, verdict in zip(plan.pairings, verdicts, strict=True)
            )
            best = replace(own, pairings=pairings, uncovered=plan.uncovered, objective=objective, penalties=penalties)
            best = replace(best, plan_limits=limits)
    return _with_bound(best, own)


def _price(parameter: str, value: str, plan: Plan, today: Plan | None, engine: Judge, study: bool) -> Price:
    figures, first = Report(plan.pairings, engine, outcome=plan).figures, today or plan
    unchanged = plan.revision == first.revision
    return Price(
        parameter=parameter,
        value=value,
        plan=plan,
        change=plan.objective - first.objective,
        least=0.0 if unchanged else None if plan.bound is None else plan.bound - first.objective,
        most=0.0 if unchanged else None if first.bound is None else plan.objective - first.bound,
        proven=unchanged or (plan.bound_proven and first.bound_proven),
        study=study,
        **{name: int(figures[name]) for name in _COUNTS},
    )
