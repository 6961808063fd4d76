"""Running one solve as a user would: the `solver` command, through a server, with its plan checked afterwards."""

import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from legality.report.outcome import net_gap
from legality.service.launch import running_server

_BEST = re.compile(r"best ([\d,]+)")
_AFTER_FIRST_PLAN = re.compile("improving|bounding")


@dataclass(frozen=True)
class Run:
    """`history` is the best objective at each second since the command began. `megabytes` adds the two processes.

    `first_plan` is the second at which there was a plan on the whole network, if there ever was one.
    """

    plan: dict[str, Any]
    seconds: float
    megabytes: float
    history: list[tuple[float, float]]
    legal: bool
    first_plan: float

    def reached(self, objective: float) -> float | None:
        return next((seconds for seconds, best in self.history if best <= objective), None)

    @property
    def flown(self) -> list[dict[str, Any]]:
        return [leg for pairing in self.plan["pairings"] for leg in pairing["legs"] if not leg["deadhead"]]

    @property
    def coverage(self) -> float:
        return len(self.flown) / (len(self.flown) + len(self.plan["uncovered"]))

    @property
    def cost(self) -> float:
        return float(sum(pairing["cost"] for pairing in self.plan["pairings"]))

    @property
    def block_minutes(self) -> float:
        times = ([datetime.fromisoformat(leg[edge]) for edge in ("departure", "arrival")] for leg in self.flown)
        return sum((arrival - departure).total_seconds() / 60 for departure, arrival in times)

    def __str__(self) -> str:
        bound, objective = self.plan["bound"], self.plan["objective"]
        gap, proven = "no bound", "" if self.plan["bound_proven"] else " unproven"
        if bound is not None:
            gap = f"net gap {net_gap(objective, bound, self.plan['penalties']['uncovered']):.2%}{proven}"
        verdict = "legal" if self.legal else "ILLEGAL"
        usage = f"{self.seconds:.0f} s, {self.megabytes:.0f} MB"
        return f"{objective:,.0f}, {gap}, {self.coverage:.2%} flown, {verdict}, {usage}"


def data_folder() -> Path | None:
    if folder := os.environ.get("DUTYLINE_DATA"):
        return Path(folder)
    print("skipped: DUTYLINE_DATA is not set, so the real schedules are not at hand")
    return None


def solve(
    schedule: Path, rules: str, bases: str, *flags: object, settings: Sequence[str] = (), plugin: Path | None = None
) -> Run:
    """`settings` are flags that the check needs too."""
    programs, name = Path(sys.executable).parent, Path(rules).stem
    plugins = ["--plugin", str(plugin)] if plugin else []
    with tempfile.TemporaryDirectory() as folder, running_server(rules, args=plugins) as server:
        out = Path(folder) / "plan.json"
        command = [
            programs / "solver",
            "solve",
            schedule,
            "--rules",
            name,
            "--base",
            bases,
            "--out",
            out,
            *settings,
            *flags,
        ]
        began, history, first_plan = time.monotonic(), [], math.inf
        with subprocess.Popen(
            [*map(str, command), "--server", server.address, "--progress"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        ) as process:
            assert process.stderr is not None
            for line in process.stderr:
                if _AFTER_FIRST_PLAN.search(line):
                    first_plan = min(first_plan, time.monotonic() - began)
                if best := _BEST.search(line):
                    history.append((time.monotonic() - began, float(best[1].replace(",", ""))))
                elif line.startswith("error"):
                    raise SystemExit(line)
            kilobytes = os.wait4(process.pid, 0)[2].ru_maxrss + peak_kilobytes(server.pid)
        seconds = time.monotonic() - began
        check = subprocess.run(
            [programs / "legality", "check", out, "--rules", rules, *settings, *plugins],
            capture_output=True,
            check=False,
        )
        return Run(json.loads(out.read_text()), seconds, kilobytes / 1024, history, check.returncode == 0, first_plan)


def peak_kilobytes(pid: int) -> int:
    """Linux only, as are the units of `ru_maxrss` here."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0])


def warm_up() -> None:
    """Fill numba's cache, so that no run pays for compiling."""
    solve(Path(__file__).parent.parent / "examples" / "week.csv", "easa-short-haul", "MAD,BCN,PMI", "--time-limit", 4)
