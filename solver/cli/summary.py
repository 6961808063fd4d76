"""A plan in a few lines."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path

from legality.errors import Code, DutylineError
from legality.terminal import plain, table
from solver.pairing.alternatives import difference
from solver.pairing.attempt import NO_PLAN
from solver.pairing.model.plan import Plan

_LISTED = 5
_CURES = {
    "start": "give the plan of the period before with --carry-in, or add the days before",
    "end": "add the days after, or give this plan to the next period's solve with --carry-in",
}
COMPARED = ("Objective", "Cost", "Pairings", "Legs", "Uncovered", "Deadheads", "Tail changes")


def summary(plan: Plan) -> str:
    return "\n".join(f"{label:<11}{plain(text)}" for label, text in _rows(plan))


def unfinished(plan: Plan) -> DutylineError | None:
    """The error for a solve that was stopped before it had a plan, which must not replace a good one."""
    if not plan.stopped.endswith(NO_PLAN):
        return None
    return Code.SOLVE_FAILED.error(f"the solve was stopped {plan.stopped}, so none is written", "give it more time")


def costless(plan: Plan) -> str | None:
    """A message for a plan that nothing was minimised for, if this is one."""
    if not plan.pairings or plan.cost:
        return None
    return (
        f"the rules of {plan.ruleset} have no cost, so this plan is legal but not economical, and may deadhead freely; "
        "solve with rules that have a 'cost' section, such as easa-short-haul or far117-domestic, or extend these"
    )


def compared(plan: Plan) -> list[str]:
    """A plan's cells under `COMPARED`. A tail change here is any, however long the connection."""
    flown, riding = _legs(plan)
    tails = (pair for pairing in plan.pairings for pair in pairwise(leg.tail for leg in pairing.legs))
    changes = sum(all(pair) and pair[0] != pair[1] for pair in tails)
    counts = len(plan.pairings), flown, len(plan.uncovered), riding, changes
    return [f"{plan.objective:,.2f}", f"{plan.cost:,.2f}", *(f"{count:,}" for count in counts)]


def comparison(plans: Mapping[Path, Plan]) -> str:
    best = next(iter(plans.values()))
    rows = [(path.name, *compared(plan), f"{difference(plan, best):.0%}") for path, plan in plans.items()]
    return table([("Plan", *COMPARED, "Legs regrouped"), *rows])


def _legs(plan: Plan) -> tuple[int, int]:
    """How many are operated, by however many teams, and how many deadheads there are."""
    legs = [leg for pairing in plan.pairings for leg in pairing.legs]
    flown = {leg.id for leg in legs if not leg.deadhead} - {each.id for each in plan.uncovered}
    return len(flown), sum(leg.deadhead for leg in legs)


def _rows(plan: Plan) -> Iterator[tuple[str, str]]:
    for stage in plan.stages:
        worth = "" if stage.objective is None else f", objective {stage.objective:,.2f}"
        yield "Stage", f"{stage.seconds:5.1f} s  {stage.count:,} {stage.name}{worth}"
    if plan.repeats:
        yield "Pattern", f"each pairing begins again {plan.horizon}, and the figures are for one period"
    flown, riding = _legs(plan)
    bases = Counter(pairing.base for pairing in plan.pairings)
    total = flown + len(plan.uncovered)
    yield "Pairings", f"{len(plan.pairings):,} ({', '.join(f'{base} {bases[base]:,}' for base in plan.bases)})"
    yield "Legs flown", f"{flown:,} of {total:,} ({flown / total:.1%}), with {riding:,} deadheads"
    if seats := sum((Counter(pairing.seats) for pairing in plan.pairings), Counter[str]()):
        yield "Seats", ", ".join(f"{count:,} {rank}" for rank, count in seats.items())
        teams = Counter(leg.id for pairing in plan.pairings for leg in pairing.legs if not leg.deadhead)
        split = sum(count > 1 for count in teams.values())
        yield "Teams", f"{split:,} of {len(teams):,} legs have a crew that is split between pairings"
    penalties = "".join(f" + {amount:,.2f} for {what}" for what, amount in plan.penalties.items() if amount)
    yield "Objective", f"{plan.objective:,.2f}" + (f" = {plan.cost:,.2f} for pairings{penalties}" if penalties else "")
    if costless(plan):
        yield "Cost", "none under these rules, so the solve sought only to cover the legs"
    elif plan.bound is not None:
        kind = "proven" if plan.bound_proven else "an estimate"
        aside = (
            f" without the uncovered legs' penalty ({plan.gap:.2%} with it)" if plan.penalties.get("uncovered") else ""
        )
        yield "Bound", f"{plan.bound:,.2f} ({kind}), gap {plan.net_gap:.2%}{aside}"
    if plan.stopped:
        yield "Stopped", plan.stopped
    for trial in plan.by_trial:
        yield (
            "By trial",
            f"{trial.name} caused {trial.share:.0%} of the refusals, and the bound leaves it out: {trial.advice}",
        )
    yield from (("Note", note) for note in plan.assumptions)
    if plan.changed:
        yield "Changed", f"{len(plan.changed):,} of the previous pairings"
    units = {"crews": "crew days", "credit_hours": "credit hours"}
    units |= {"people": "people by base, rank and date", "block_hours": "shares of block hours by base and rank"}
    for kind, unit in units.items():
        if uses := [use for use in plan.limits if use.kind == kind]:
            over = [use.excess for use in uses if use.excess]
            kept = (
                f"{len(over)} of {len(uses)} exceeded, by {sum(over):,.1f} in all" if over else f"all {len(uses)} kept"
            )
            yield "Limits", f"{unit}: {kept}"
    yield from (("Limit", str(each)) for each in plan.plan_limits)
    edges = Counter(each.edge for each in plan.uncovered)
    for edge, cure in _CURES.items():
        if edges[edge]:
            yield "Edge", f"{edges[edge]:,} uncovered only because the schedule {edge}s there; {cure}"
    others = [each for each in plan.uncovered if not each.edge]
    for each in others[:_LISTED]:
        yield "Uncovered", f"{each.id}: {each.reason}"
    if len(others) > _LISTED:
        yield "Uncovered", f"and {len(others) - _LISTED:,} more, listed in the plan"
