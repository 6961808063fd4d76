"""The `legality` command."""

from legality.terminal import new_app

app = new_app(
    "Check airline crew pairings and rosters against rules written in YAML.",
    "legality.cli",
    ["check", "eval", "pay", "test", "lint", "show", "diff", "schema", "lsp", "serve", "replay", "compile"],
)
