"""Crew optimisation under any rules. `solve` builds pairings, `roster` gives them out, and `recover` mends a day."""

from typing import TYPE_CHECKING

from legality.lazy import on_first_use

if TYPE_CHECKING:
    from solver.analysis.comparison import Comparison, Difference, compare
    from solver.analysis.delays import Delays
    from solver.analysis.rule_prices import Price, Prices, prices
    from solver.analysis.simulation import Robustness, simulate
    from solver.given.column_files import Column, ColumnSet, read_columns
    from solver.given.set_cover import Selection, SideConstraint, select
    from solver.pairing.model.limits import Limits, LimitUse, read_credit_hours, read_crews
    from solver.pairing.model.method import Master, Method, Network, Relaxation, Solution, Task
    from solver.pairing.model.plan import Plan, Stage, Trial, Uncovered
    from solver.pairing.model.request import Multistart
    from solver.pairing.solving import solve
    from solver.recovery.result import OpenSeat, Reassignment, Recovery, Repair, Unresolved
    from solver.recovery.solving import recover
    from solver.rostering.assigning import Assignment, Award, assign, fill_rosters
    from solver.rostering.model.result import Rostering
    from solver.rostering.model.standby import Standby, read_standby
    from solver.rostering.model.wishes import Wish, read_wishes
    from solver.rostering.preferences import read_preferences
    from solver.rostering.solving import roster
    from solver.running.timer import Progress
    from solver.runs.reading import Part, Run, read_run
    from solver.runs.solving import solve_run
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "Assignment",
    "Award",
    "Column",
    "ColumnSet",
    "Comparison",
    "Delays",
    "Difference",
    "LimitUse",
    "Limits",
    "Master",
    "Method",
    "Multistart",
    "Network",
    "OpenSeat",
    "Part",
    "Plan",
    "Price",
    "Prices",
    "Progress",
    "Reassignment",
    "Recovery",
    "Relaxation",
    "Repair",
    "Robustness",
    "Rostering",
    "Run",
    "Selection",
    "SideConstraint",
    "Solution",
    "Stage",
    "Standby",
    "Task",
    "Trial",
    "Uncovered",
    "Unresolved",
    "Wish",
    "assign",
    "compare",
    "fill_rosters",
    "prices",
    "read_columns",
    "read_credit_hours",
    "read_crews",
    "read_preferences",
    "read_run",
    "read_standby",
    "read_wishes",
    "recover",
    "roster",
    "select",
    "simulate",
    "solve",
    "solve_run",
]
