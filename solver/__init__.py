"""Crew pairing optimisation under any ruleset. `solve` is the front door."""

from solver.given.choosing import Selection, select
from solver.given.reading import Column, ColumnSet, read_columns
from solver.pairing.model.limits import Limits, LimitUse, read_credit_hours, read_crews
from solver.pairing.model.plan import Plan, Stage, Trial, Uncovered
from solver.pairing.model.request import Multistart
from solver.pairing.solving import solve
from solver.rostering.assigning import Assignment, Award, assign, fill_rosters
from solver.rostering.preferences import read_preferences
from solver.running.timer import Progress
from solver.runs.reading import Part, Run, read_run
from solver.runs.solving import solve_run
from solver.studies.delays import Delays
from solver.studies.simulation import Robustness, simulate

__all__ = [
    "Assignment",
    "Award",
    "Column",
    "ColumnSet",
    "Delays",
    "LimitUse",
    "Limits",
    "Multistart",
    "Part",
    "Plan",
    "Progress",
    "Robustness",
    "Run",
    "Selection",
    "Stage",
    "Trial",
    "Uncovered",
    "assign",
    "fill_rosters",
    "read_columns",
    "read_credit_hours",
    "read_crews",
    "read_preferences",
    "read_run",
    "select",
    "simulate",
    "solve",
    "solve_run",
]
