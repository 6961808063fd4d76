"""Airline crew legality from YAML rulesets, in process (`Engine`) or over gRPC (`Client`)."""

from typing import TYPE_CHECKING

from legality.lazy import on_first_use

if TYPE_CHECKING:
    from legality.engine.engine import Engine
    from legality.errors import Diagnostic, DutylineError, DutylineWarning, InputError, PluginError, ServiceError
    from legality.formats.airports import read_airports
    from legality.formats.plans.plan import read_pairings, write_pairings
    from legality.formats.rosters.roster import read_crew_list, read_rosters, write_rosters
    from legality.formats.rosters.updates import read_updates
    from legality.formats.schedules.schedule import read_schedule
    from legality.model.airports import airports_of
    from legality.model.alerts import Alert, AlertChanges, UndecidedCrew
    from legality.model.answers import (
        Availability,
        CallOut,
        Candidate,
        CappedTotal,
        Change,
        Consequences,
        Headroom,
        JointConsequences,
        Lateness,
        Limit,
        Retiming,
        RulesetSummary,
    )
    from legality.model.coverage import Mismatch, check_coverage
    from legality.model.description import Choice, Derogation, Description, RuleSummary, Setting
    from legality.model.history import History, Total
    from legality.model.legs import Leg, Pairing, Schedule
    from legality.model.notices import Notice
    from legality.model.plan_limits import LimitStanding, PlanLimit
    from legality.model.rosters import Activity, Roster
    from legality.model.traces import Step, Trace, Values
    from legality.model.updates import Sickness, Update
    from legality.model.verdicts import Payment, Reading, Undecided, Verdict, Violation
    from legality.plugins.extension import Extension
    from legality.plugins.hooks import Binding, hookimpl
    from legality.questions.pay import PayRow, pay
    from legality.questions.plan_limits import check_limits
    from legality.questions.together import check_together
    from legality.service.client.client import Client
    from legality.tracking.tracker import Tracker
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "Activity",
    "Alert",
    "AlertChanges",
    "Availability",
    "Binding",
    "CallOut",
    "Candidate",
    "CappedTotal",
    "Change",
    "Choice",
    "Client",
    "Consequences",
    "Derogation",
    "Description",
    "Diagnostic",
    "DutylineError",
    "DutylineWarning",
    "Engine",
    "Extension",
    "Headroom",
    "History",
    "InputError",
    "JointConsequences",
    "Lateness",
    "Leg",
    "Limit",
    "LimitStanding",
    "Mismatch",
    "Notice",
    "Pairing",
    "PayRow",
    "Payment",
    "PlanLimit",
    "PluginError",
    "Reading",
    "Retiming",
    "Roster",
    "RuleSummary",
    "RulesetSummary",
    "Schedule",
    "ServiceError",
    "Setting",
    "Sickness",
    "Step",
    "Total",
    "Trace",
    "Tracker",
    "Undecided",
    "UndecidedCrew",
    "Update",
    "Values",
    "Verdict",
    "Violation",
    "airports_of",
    "check_coverage",
    "check_limits",
    "check_together",
    "hookimpl",
    "pay",
    "read_airports",
    "read_crew_list",
    "read_pairings",
    "read_rosters",
    "read_schedule",
    "read_updates",
    "write_pairings",
    "write_rosters",
]
