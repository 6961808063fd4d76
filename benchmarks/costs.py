"""Pay that a fact of the whole pairing multiplies, and limits on a whole plan."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.flags import add_names, parser_for
from benchmarks.gerad import BASES, refereed
from benchmarks.runs import data_folder, solve, warm_up

FOLDER = Path(__file__).with_name("pay")
_LIMITED = "schema: 1\nextends: [gerad]\nplan_limits:\n  long_trips: {count: pairing.duties >= 3, at_most: 5%}\n"


def pay(seeds: int, seconds: float) -> None:
    """The example week on three fleets, under each cost in the folder."""
    for rules in sorted({*FOLDER.glob("*.yaml")} - {FOLDER / "cabin.yaml"}):
        flags, cabin = ("--time-limit", seconds, "--seed"), ("--category", "cabin")
        runs = [
            solve(FOLDER / "mixed.csv", str(rules), "MAD,BCN,PMI", *flags, seed, settings=cabin)
            for seed in range(seeds)
        ]
        objectives, bounds = [run.plan["objective"] for run in runs], [run.plan["bound"] or 0 for run in runs]
        best, proven = min(objectives), sum(run.plan["bound_proven"] for run in runs)
        spread = f"best {best:,.0f}, worst {max(objectives) / best - 1:+.2%}"
        bound = f"highest bound {max(bounds) / best - 1:+.2%}, {proven} of {seeds} proven"
        print(f"{rules.stem}: {spread}; {bound}; {sum(run.legal for run in runs)} legal", flush=True)


def limits(data: Path, seconds: float, referee: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (rules := Path(folder) / "limited.yaml").write_text(_LIMITED)
        for month in (1, 3):
            run = solve(schedule := data / f"gerad/gerad{month}.csv", str(rules), BASES, "--time-limit", seconds)
            notes = [f"{each['used']:.0f} long trips of {each['limit']:.2f} allowed" for each in run.plan["limits"]]
            notes += [refereed(referee, schedule, run)] if referee else []
            print(f"GERAD {month}:", "; ".join([str(run), *notes]), flush=True)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = parser_for(__doc__)
    add_names(parser, "parts", ("pay", "limits"), ["pay", "limits"])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--seconds", type=float, help="Instead of 20 for pay, and 40 for limits.")
    parser.add_argument("--referee", type=Path, help="Optional: an outside script that judges and costs each plan.")
    given = parser.parse_args(arguments)
    warm_up()
    if "pay" in given.parts:
        pay(given.seeds, given.seconds or 20)
    if "limits" in given.parts and (data := data_folder()):
        limits(data, given.seconds or 40, given.referee)


if __name__ == "__main__":
    main()
