"""What the `legality` and `solver` commands share: their common flags, and how errors become exit codes."""

from typing import TYPE_CHECKING

from legality.lazy import on_first_use

if TYPE_CHECKING:
    from legality.formats.telling import Input
    from legality.formats.text.files import make_folder
    from legality.terminal.any_input import opened, people_in
    from legality.terminal.app import new_app
    from legality.terminal.commands import plain
    from legality.terminal.gaps import unknown_airports, unread_columns
    from legality.terminal.layers import LayerFlags, RulesFlag
    from legality.terminal.outputs import ForceFlag, files_and_reports, require_writable
    from legality.terminal.printing import JsonFlag, print_json, table
    from legality.terminal.reading import PlanFlags, ScheduleFlags, listed
    from legality.terminal.saved_rules import (
        OwnRulesFlag,
        differences,
        own_rules,
        require_plugins,
        rules_for,
        saved_choice,
        warn_if_other,
    )
    from legality.terminal.server import ServerFlags
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = [
    "ForceFlag",
    "Input",
    "JsonFlag",
    "LayerFlags",
    "OwnRulesFlag",
    "PlanFlags",
    "RulesFlag",
    "ScheduleFlags",
    "ServerFlags",
    "differences",
    "files_and_reports",
    "listed",
    "make_folder",
    "new_app",
    "opened",
    "own_rules",
    "people_in",
    "plain",
    "print_json",
    "require_plugins",
    "require_writable",
    "rules_for",
    "saved_choice",
    "table",
    "unknown_airports",
    "unread_columns",
    "warn_if_other",
]
