"""The `solver` command."""

try:
    from legality.terminal import new_app
except KeyboardInterrupt:
    # As Typer does, once it is loaded.
    raise SystemExit(130) from None

app = new_app(
    "Build legal crew pairings and rosters at least cost.",
    "solver.cli",
    [
        "inspect",
        "solve",
        "run",
        "roster",
        "recover",
        "report",
        "compare",
        "prices",
        "simulate",
        "assign",
        "select",
        "examples",
        "compile",
    ],
)
