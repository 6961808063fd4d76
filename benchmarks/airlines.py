"""Real and generated schedules through the server."""

import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from distributed import LocalCluster

from benchmarks import gerad
from benchmarks.flags import add_names, parser_for
from benchmarks.runs import data_folder, solve, warm_up
from examples.airline import BASES, as_csv, generate

_HUAWEI_RULES = str(Path(__file__).parent.parent / "examples" / "huawei.yaml")
_QUIET = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
_CHANGED = "--set", "min_sit=0:45", "--set", "max_legs=4"


def changed_rules(data: Path, seconds: float) -> None:
    for instance in (1, 2, 3):
        run = solve(
            data / f"gerad/gerad{instance}.csv", "gerad", gerad.BASES, "--time-limit", seconds, settings=_CHANGED
        )
        print(f"GERAD {instance} with min_sit=0:45 and max_legs=4: {run}")


def frontier_week(data: Path, seconds: float) -> None:
    header, *rows = (data / "bts/bts-F9-2008-01.csv").read_text().splitlines(keepends=True)
    with tempfile.TemporaryDirectory() as folder:
        (week := Path(folder) / "week.csv").write_text(header + "".join(rows[:1719]))
        print(f"Frontier's first 1,719 legs: {solve(week, 'easa-short-haul', 'DEN', '--time-limit', seconds)}")


def limits(instance: int, data: Path, seconds: float) -> None:
    stem = data / f"gerad/gerad{instance}"
    credit, crews = ("--credit", f"{stem}.credit.csv", "--scenario", "initial"), ("--crews", f"{stem}.availability.csv")
    run = solve(stem.with_suffix(".csv"), "gerad", gerad.BASES, "--time-limit", seconds, *credit, *crews)
    print(f"GERAD {instance} with limits: {run}; pay {run.cost:,.0f}")
    for kind in ("crews", "credit_hours"):
        excess = [use["excess"] for use in run.plan["limits"] if use["kind"] == kind]
        print(f"  {kind}: {sum(map(bool, excess))} of {len(excess)} limits exceeded, by {sum(excess):.1f}")


def month(file: str, rules: str, bases: str, data: Path, seconds: float) -> None:
    run = solve(data / file, rules, bases, "--time-limit", seconds)
    first = f"a quick plan at {run.history[0][0]:.0f} s, and a first plan at {run.first_plan:.0f} s"
    print(f"{Path(file).name}: {run}; {first}; cost {run.cost / run.block_minutes:.3f} a block minute")


def long_haul(data: Path, seconds: float) -> None:
    flags = "--fleet", 772, "--from", "2005-08-01", "--to", "2005-09-30", "--time-limit", seconds
    run = solve(data / "as-found/XX-S05.ssim", "easa-long-haul", "RUN", *flags)
    print(f"Two months of wide-body flying from RUN: {run}; a whole plan at {run.history[0][0]:.0f} s")


def growth(_: Path, seconds: float) -> None:
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        for legs in (3000, 30_000):
            (path := Path(folder) / "week.csv").write_text(as_csv(generate(legs)))
            run = solve(path, "easa-short-haul", ",".join(BASES), "--rounds", 0, "--time-limit", seconds)
            figures.append((run.first_plan, run.megabytes))
            print(f"{legs:,} generated legs: {run}; a first plan at {figures[-1][0]:.1f} s")
    (small_time, small_memory), (time, memory) = figures
    print(f"  time grows {time / small_time:.1f}-fold, and memory {memory / small_memory:.1f}-fold")


def cluster(data: Path, seconds: float) -> None:
    """JetBlue's first plan, on one Dask worker and on two. Each has one thread."""
    local, took = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": _QUIET}, []
    for count in (1, 2):
        with LocalCluster(n_workers=count, threads_per_worker=1, **local) as workers:  # type: ignore[no-untyped-call]
            flags = "--rounds", 0, "--time-limit", seconds, "--cluster", workers.scheduler_address
            run = solve(data / "bts/bts-B6-2008-01.csv", "far117-domestic", "JFK,BOS,FLL,MCO,LGB", *flags)
        took.append(run.first_plan)
        print(f"{count} of Dask's workers: {run}; a first plan at {run.first_plan:.1f} s", flush=True)
    print(f"  two are {took[0] / took[1]:.2f} times as fast as one")


def _american(code: str, bases: str, ending: str = "") -> Callable[[Path, float], None]:
    return partial(month, f"bts/bts-{code}-2008-01.csv{ending}", "far117-domestic", bases)


# Each case, and its time limit in seconds.
CASES: dict[str, tuple[Callable[[Path, float], None], float]] = {
    "changed-rules": (changed_rules, 10),
    "frontier-week": (frontier_week, 120),
    "long-haul": (long_haul, 30),
    "limits-1": (partial(limits, 1), 60),
    "limits-5": (partial(limits, 5), 300),
    "hawaiian": (_american("HA", "HNL,OGG"), 600),
    "frontier": (_american("F9", "DEN"), 600),
    "alaska": (_american("AS", "SEA,ANC,PDX"), 600),
    "jetblue": (_american("B6", "JFK,BOS,FLL,MCO,LGB"), 600),
    "huawei": (partial(month, "huawei/huaweiB.csv", _HUAWEI_RULES, "TGD,HOM"), 600),
    "southwest": (_american("WN", "LAS,MDW,PHX,BWI,OAK,HOU,DAL", ".gz"), 2700),
    "growth": (growth, 1800),
    "cluster": (cluster, 1800),
}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = parser_for(__doc__)
    add_names(parser, "cases", CASES, ["changed-rules", "frontier-week", "long-haul"])
    parser.add_argument("--seconds", type=float, help="Instead of each case's own time limit.")
    given = parser.parse_args(arguments)
    for name in given.cases:
        # This one generates its schedules.
        if data := Path() if name == "growth" else data_folder():
            warm_up()
            case, seconds = CASES[name]
            case(data, given.seconds or seconds)


if __name__ == "__main__":
    main()
