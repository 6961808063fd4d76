"""A solve in layers: each is an ordinary solve for one team, and the integer master then chooses among them all."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import cached_property

import numpy as np

from legality import Pairing, PlanLimit
from legality.errors import Code, ServiceError
from legality.lists import warn_of_no_seats
from solver.pairing.attempt import NO_PLAN, attempt, costs_if_legal
from solver.pairing.model.columns import Columns
from solver.pairing.model.limits import Limits
from solver.pairing.model.method import name_of
from solver.pairing.model.plan import Plan, Stage, Uncovered
from solver.pairing.model.problem import Problem
from solver.pairing.model.request import Request
from solver.pairing.network.network import thin_network
from solver.pairing.replanning import name
from solver.pairing.teams.allotting import allotted, teams_a_day, unstaffed, uses
from solver.pairing.teams.bound import multi_cover_bound
from solver.pairing.teams.choosing import choose, every_team, fitting
from solver.pairing.teams.earlier import earlier_teams
from solver.pairing.teams.layers import Layer, apart, stacked, within
from solver.pairing.teams.staff import staff_of
from solver.pairing.teams.teams import TeamObjective, Teams, aboard
from solver.running.bounds import checked_bound
from solver.running.ragged import Array, first_legs
from solver.running.server_loss import LOST, warn_unchecked
from solver.running.timer import Timer

_LAYERS_SHARE, _BOUND_SHARE = 0.7, 0.65
# However short the limit, a layer may take this long over its first plan, since without one no crew is whole.
_LEAST_SECONDS = 3.0
# With no time limit, the integer master gets this many.
_CHOOSING_SECONDS = 30.0
# A base may pass its allotted block by this share. Each minute more costs this share of a minute's usual pay.
_BLOCK, _ROOM, _OVER = "allotted_block", 0.01, 2.0
# A team too many on a date costs as much as so many minutes of flying.
_DAY_OVER = 240
# About the share of the pay that a core crew saves, against whole crews.
_CORE_SAVES = 0.1


def in_teams(request: Request, timer: Timer, horizon: str, alternatives: int) -> Plan:
    timer.report("starting", objective=None, bound=None, bound_proven=False)
    with closing(Problem(request, Timer())) as problem:
        _require_supported(problem, horizon, alternatives)
        return _Solve(problem, timer).plan()


def _require_supported(problem: Problem, horizon: str, alternatives: int) -> None:
    request, limits = problem.request, problem.request.limits
    if request.team_penalty and not problem.outline.seats:
        raise Code.BAD_ARGUMENTS.error(
            "each crew stays together unless seats are counted by leg, so there is no use for --team-penalty",
            "give a rank 'per: leg' under the ruleset's seats, or leave it out",
        )
    given = {
        f"a {horizon} horizon": horizon != "dated",
        "alternatives": alternatives > 1,
        "a checkpoint": request.checkpoint,
        "limits on a whole plan": problem.outline.limits,
        "limits that count whole crews or their credit": limits.crews or limits.credit_hours,
        "hard limits": limits.hard,
    }
    for what in (what for what, is_given in given.items() if is_given):
        case = "seats are counted by leg" if problem.outline.seats else "people are counted by rank"
        instead = "give a crew list, or counts of people by rank" if "crews" in what else ""
        raise Code.BAD_ARGUMENTS.error(f"{what} cannot be used where {case}", instead or "solve without")


class _Solve:
    """Where seats are counted by leg, a cost is one person's. Otherwise it is a whole crew's, whatever its size."""

    def __init__(self, problem: Problem, timer: Timer) -> None:
        self._problem, self._request, self._timer = problem, problem.request, timer
        self._by_leg = bool(problem.outline.seats)
        self._staff = staff_of(problem)
        seats = self._staff.seats if self._staff and not self._by_leg else problem.outline.seats
        self._ranks = [each.rank for each in seats]
        self._need = np.array([each.counts for each in seats]).T * problem.needed[:, None]
        if not self._by_leg:
            self._need[problem.needed & (self._need.sum(axis=1) == 0), 0] = 1
        if not self._need.any():
            raise Code.EMPTY_INPUT.error("no leg needs anyone", "check the ruleset's seats against the schedule")
        idle = np.flatnonzero(problem.needed & ~self._need.any(axis=1))
        warn_of_no_seats([problem.legs[at] for at in idle.tolist()])
        self._locked, earlier = earlier_teams(problem, self._ranks, self._need)
        paid = self._need if self._by_leg else self._need.any(axis=1)[:, None].astype(int)
        self._objective = TeamObjective(problem, paid, self._paid(self._locked), self._paid(earlier))
        for at in np.flatnonzero((self._objective.left < 0).any(axis=1)).tolist():
            raise Code.LOCK_BROKEN.error(
                f"the pairings that are locked or carried in have more seats on {problem.legs[at].id} than it needs",
                "unlock one, or give each its own seats",
            )
        self._left = self._objective.left if self._by_leg else self._need * self._objective.left
        self._solved: list[Plan] = []
        self._stages: list[Stage] = []
        self._best: Teams | None = None
        self._skipped, self._late = "", ""

    def _paid(self, teams: Teams) -> Teams:
        return teams if self._by_leg else Teams.of(teams.columns, np.ones(1, int))

    def plan(self) -> Plan:
        try:
            return self._finish(*self._search())
        except ServiceError as error:
            if self._best is None:
                raise
            warn_unchecked(error)
            return replace(self._finish(self._best, None, False, checked=False), stopped=LOST)

    def _search(self) -> tuple[Teams, float | None, bool]:
        """The best plan, a bound, and whether that is proven."""
        objective, timer, ways = self._objective, self._timer, self._ways()
        in_layers = timer.part(_LAYERS_SHARE if self._has_bound else 1.0)
        plans: list[Teams] = []
        for done, (words, layers) in enumerate(ways):
            if not plans or not timer.over():
                sizes = [sum(int(each.legs.sum()) for each in own) for _, own in ways[done:]]
                plans.append(objective.whole(self._in_layers(layers, in_layers.part(sizes[0] / max(sum(sizes), 1)))))
                self._stages.append(
                    Stage(f"pairings {words}", len(plans[-1]), timer.seconds, objective.value(plans[-1]))
                )
                best = self._keep(min(plans, key=objective.value))
                lacks_more = objective.short(plans[-1]).sum() > objective.short(best).sum()
                if lacks_more and any(each.stopped for each in self._solved):
                    self._skipped = f"; pairings {words} were not finished"
            else:
                self._skipped = f"; pairings {words} were not tried"
            if not done and (late := timer.seconds - timer.limit) >= 1:
                self._late = f"; it ran {late:.0f} s over, to give each of {len(layers)} teams a first plan"
        if timer.over() or not self._has_bound:
            return best, None, False
        # The integer master knows nothing of the people, and would undo the fit to them.
        may_choose, exact = not self._staff, -np.inf
        if may_choose and (every := every_team(objective, timer.part(0.3))):
            best, exact = self._choose(every, best, 0.6)
            if exact >= objective.value(best) * (1 - 1e-7):
                return best, exact, True
        timer.report("bounding")
        bound, proven = multi_cover_bound(objective, best, timer.part(_BOUND_SHARE if may_choose else 1.0).silent())
        if may_choose and not timer.over():
            seats = np.unique([each.seats for _, layers in ways for each in layers], axis=0)
            pool = fitting(objective, Columns.join([each.columns for each in plans]), seats) or best
            best, _ = self._choose(Teams.join([*plans, pool]), best, 1.0)
        return (best, exact, True) if exact > (bound or 0.0) * proven else (best, bound, proven)

    @property
    def _has_bound(self) -> bool:
        return self._request.method in ("priced", "enumerate") and bool(self._left.any())

    def _choose(self, pool: Teams, plan: Teams, share: float) -> tuple[Teams, float]:
        timer = self._timer.part(share) if self._timer.limit < np.inf else self._timer.lasting(_CHOOSING_SECONDS)
        timer.report("choosing teams")
        plan, bound = choose(self._objective, pool, plan, timer)
        return self._keep(plan), bound

    def _keep(self, plan: Teams) -> Teams:
        self._best, objective = plan, self._objective
        self._timer.report(objective=objective.value(plan), uncovered=objective.penalties(plan)["uncovered"])
        return plan

    def _ways(self) -> list[tuple[str, list[Layer]]]:
        """Whole crews can only be planned apart. A crew list leaves time for one way, unless teams have a price."""
        ways = [("with a core crew", stacked(self._left)), ("with each size of crew apart", apart(self._left))]
        if not self._by_leg or len(ways[1][1]) <= 1:
            del ways[0]
        elif self._staff and not self._request.team_penalty:
            del ways[1]
        elif self._request.team_penalty and self._favours_whole_crews(ways[0][1]):
            ways.reverse()
        return [(words, within(own, self._staff.groups) if self._staff else own) for words, own in ways]

    def _favours_whole_crews(self, layers: Sequence[Layer]) -> bool:
        """Whether these layers are likely to pay more for their teams than they save."""
        further = (np.sum([each.legs for each in layers], axis=0) - 1).clip(0).sum()
        pay = self._rate * self._problem.block @ self._left.sum(axis=1)
        return bool(self._request.team_penalty * further > _CORE_SAVES * pay)

    def _in_layers(self, layers: Sequence[Layer], timer: Timer) -> Teams:
        """A leg that one layer leaves uncovered is no work for the later ones."""
        done, lost = list[Teams](), np.zeros(len(self._left), bool)
        for at, layer in enumerate(layers):
            legs, found = layer.legs & ~lost, [Columns.none()]
            share = layer.legs.sum() / sum(each.legs.sum() for each in layers[at:])
            for bases in self._bases_for(layer):
                if not legs.any():
                    break
                request = self._fitted(self._of_layer(Layer(legs, layer.seats), bases), layers, done)
                plan = self._attempt(request, timer, share, is_begun=any(done) or any(found))
                # Why a leg is uncovered is known only once every base has been tried.
                self._solved.append(plan if len(bases) == len(self._problem.bases) else replace(plan, uncovered=()))
                costs = np.array([each.cost for each in plan.pairings], float)
                found.append(Columns(self._problem.batch_of(plan.pairings), costs))
                legs = legs & ~self._problem.covered(found[-1].batch)
            done.append(Teams.of(Columns.join(found), layer.seats))
            lost |= legs
        return self._paid(Teams.join([Teams.of(Columns.none(), self._need[0]), *done]))

    def _bases_for(self, layer: Layer) -> list[Sequence[str]]:
        """First those whose people may fly the layer. Only what they cannot reach is offered to all."""
        every, staff, ranks = self._problem.bases, self._staff, np.flatnonzero(layer.seats).tolist()
        able = [it for at, it in enumerate(every) if staff and all(staff.can_staff(at, n, layer.legs) for n in ranks)]
        return [able, every] if 0 < len(able) < len(every) else [every]

    def _attempt(self, request: Request, timer: Timer, share: float, *, is_begun: bool) -> Plan:
        if self._best is None:
            # Half a plan is of no use, so once it has a core, even a solve that is told to stop finishes it.
            finishing = timer.endless() if timer.asked_to_stop and is_begun else timer
            part = finishing.lasting(max(share * timer.left, _LEAST_SECONDS))
            request = replace(request, rounds=0) if timer.asked_to_stop else replace(request, enough=share * timer.left)
        else:
            part = timer.part(share)
        return attempt(request, part.silent())

    def _of_layer(self, layer: Layer, bases: Sequence[str]) -> Request:
        objective, request, heads = self._objective, self._request, layer.seats.sum() if self._by_leg else 1
        earlier = objective.earlier
        fits = (aboard(self._problem, earlier).T @ ~layer.legs == 0) & (
            earlier.seats >= self._by_leg * layer.seats
        ).all(axis=1)
        fits &= np.isin(earlier.columns.batch.bases, [*map(request.bases.index, bases)])
        return replace(
            request,
            bases=bases,
            rides=frozenset(leg.id for leg, is_own in zip(request.legs, layer.legs, strict=True) if not is_own),
            uncovered=objective.seat_price.tolist(),
            limits=Limits(),
            previous=self._problem.pairings(earlier.columns.batch.take(np.flatnonzero(fits))),
            locked=(),
            change_penalty=request.change_penalty / heads,
        )

    def _fitted(self, request: Request, layers: Sequence[Layer], done: Sequence[Teams]) -> Request:
        """With soft limits on what each base does of this layer."""
        if not (staff := self._staff):
            return request
        problem, rate = self._problem, self._rate
        shares = allotted(problem, staff, layers, done)
        most = teams_a_day(problem, staff, layers, shares, done).tolist()
        limits = Limits(
            crews={
                (base, day): count
                for base, own in zip(problem.bases, most, strict=True)
                if base in request.bases
                for day, count in zip(staff.dates, own, strict=True)
            },
            crew_penalty=_DAY_OVER * rate,
            plan=[
                PlanLimit(
                    _BLOCK,
                    sum="pairing.block",
                    at_most=f"{int(shares[len(done)].mean() // 60) + 1}:00",
                    per="base",
                    penalty=f"{_OVER * rate:.6f}",
                )
            ],
        )
        bounds = (1 + _ROOM) * shares[len(done), [*map(problem.bases.index, request.bases)]]
        return replace(request, limits=limits, base_bounds=bounds.tolist())

    @cached_property
    def _rate(self) -> float:
        """About what a minute of flying costs."""
        return 1.3 * thin_network(self._problem, np.random.default_rng(self._request.seed)).rate

    def _finish(self, plan: Teams, bound: float | None, proven: bool, *, checked: bool = True) -> Plan:
        problem, request, objective, timer = self._problem, self._request, self._objective, self._timer
        timer.report("checking")
        teams = Teams.join([objective.locked, plan])
        batch = teams.columns.batch
        teams = teams.take(np.lexsort((-teams.seats.sum(axis=1), batch.bases, first_legs(batch))))
        if (aboard(problem, teams) @ teams.seats > objective.need).any():
            raise Code.SOLVE_FAILED.error("a leg has more people than seats", "this is a fault in Dutyline")
        drafts = [*map(self._seated, problem.pairings(teams.columns.batch), teams.seats)]
        ids, changed = name(drafts, request.previous, request.first_number)
        costs: list[float] = costs_if_legal(problem, drafts) if checked else teams.pay.tolist()
        penalties = objective.penalties(plan)
        penalties["changes"] = request.change_penalty * len(changed)
        value, uncovered = sum(costs) + sum(penalties.values()), self._uncovered(plan)
        bound, engine = checked_bound(bound, value, proven=proven), request.engine
        stopped = ""
        if timer.asked_to_stop or self._skipped or self._late or any(each.stopped for each in self._solved):
            cause = "on request" if timer.asked_to_stop else "by the time limit"
            is_short = len(uncovered) > len(problem.legs) / 5 and any(
                it.stopped.endswith(NO_PLAN) for it in self._solved
            )
            reached = f"before each team had ended its search{self._skipped}{self._late}"
            stopped = f"{cause}, {NO_PLAN if is_short else reached}"
        notes = unstaffed(problem, self._staff, self._people_on(teams), ids) if self._staff else ()
        return Plan(
            pairings=tuple(replace(it, id=id, cost=cost) for it, id, cost in zip(drafts, ids, costs, strict=True)),
            uncovered=uncovered,
            objective=value,
            bound=bound,
            bound_proven=proven and bound is not None,
            penalties=penalties,
            limits=tuple(uses(problem, self._staff, self._people_on(teams))) if self._staff else (),
            changed=changed,
            bases=tuple(problem.bases),
            method=name_of(request.method),
            ruleset=engine.name,
            operator=engine.operator,
            category=engine.category,
            revision=problem.outline.revision,
            stages=tuple(self._stages),
            by_trial=tuple({trial.name: trial for each in self._solved for trial in each.by_trial}.values()),
            assumptions=(*problem.outline.assumptions, *notes),
            rules=getattr(engine, "choice", None),
            stopped=stopped,
            checked=checked,
        )

    def _seated(self, pairing: Pairing, counts: Array) -> Pairing:
        seats = {rank: count for rank, count in zip(self._ranks, counts.tolist(), strict=False) if count}
        return replace(pairing, seats=seats) if self._by_leg else pairing

    def _people_on(self, teams: Teams) -> Teams:
        """A whole crew is as large as its legs' greatest need."""
        if self._by_leg:
            return teams
        owners, rows = self._problem.operated(teams.columns.batch)
        np.maximum.at(seats := np.zeros((len(teams), len(self._ranks)), int), owners, self._need[rows])
        return Teams(teams.columns, seats)

    def _uncovered(self, plan: Teams) -> tuple[Uncovered, ...]:
        problem, known = self._problem, {it.id: it for each in reversed(self._solved) for it in each.uncovered}
        in_part, found = problem.covered(self._locked.columns.batch), []
        for at in np.flatnonzero(self._objective.short(plan)).tolist():
            leg = problem.legs[at]
            each = known.get(leg.id) or Uncovered(leg, "no pairings were found that give it its whole crew")
            if in_part[at]:
                Code.INFEASIBLE.warn(
                    f"{leg.id} has only the part of its crew that is locked or carried in", "unlock it"
                )
                each = replace(each, reason=f"only its locked part of the crew is aboard; {each.reason}")
            found.append(replace(each, price=float(problem.uncovered[at])))
        return tuple(found)
