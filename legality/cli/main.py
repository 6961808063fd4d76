"""The `legality` command."""

try:
    from legality.terminal import new_app
except KeyboardInterrupt:
    # As Typer does, once it is loaded.
    raise SystemExit(130) from None

app = new_app(
    "Check airline crew pairings and rosters against rules written in YAML.",
    "legality.cli",
    ["check", "track", "eval", "pay", "test", "lint", "show", "diff", "schema", "lsp", "serve", "replay", "compile"],
)
