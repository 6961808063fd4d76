"""What the `legality` and `solver` commands share: their common flags, and how errors become exit codes."""

from legality.terminal.commands import command, new_app, plain
from legality.terminal.layers import LayerFlags, RulesFlag
from legality.terminal.outputs import require_writable
from legality.terminal.reading import PlanFlags, ScheduleFlags, unknown_airports
from legality.terminal.server import ServerFlags

__all__ = [
    "LayerFlags",
    "PlanFlags",
    "RulesFlag",
    "ScheduleFlags",
    "ServerFlags",
    "command",
    "new_app",
    "plain",
    "require_writable",
    "unknown_airports",
]
