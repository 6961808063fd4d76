"""Crew pairing optimisation under any ruleset. `solve` is the front door."""

from solver.control import Progress
from solver.limits import Limits, LimitUse, read_credit_hours, read_crews
from solver.plan import Plan, Uncovered
from solver.solving import solve

__all__ = ["LimitUse", "Limits", "Plan", "Progress", "Uncovered", "read_credit_hours", "read_crews", "solve"]
