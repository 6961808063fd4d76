"""What if, who can fly, and how late. Each is answered by checking changed rosters, so none knows any rule."""

from legality.questions.answers import Availability, CallOut, Consequences, Lateness, Limit, Retiming, RulesetSummary

__all__ = ["Availability", "CallOut", "Consequences", "Lateness", "Limit", "Retiming", "RulesetSummary"]
