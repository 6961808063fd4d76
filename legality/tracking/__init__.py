"""The day of operations: updates applied to published rosters, and the alerts that follow."""
