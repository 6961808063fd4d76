"""The `solver` command."""

from legality.terminal import new_app

app = new_app(
    "Build legal crew pairings and rosters at least cost.",
    "solver.cli",
    [
        "inspect",
        "solve",
        "run",
        "roster",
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
