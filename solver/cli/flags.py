"""The groups of flags that `solver solve` takes."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, TypeVar

from typer import Option

import legality
from legality.errors import Code
from legality.lists import is_crew_list
from legality.stream import Judge
from legality.terminal import LayerFlags, PlanFlags, ScheduleFlags, listed
from solver.pairing.model.limits import Limits, read_credit_hours, read_crews, read_ranks
from solver.pairing.model.request import Multistart

_limit = partial(Option, rich_help_panel="Limits across pairings")
_replanning = partial(Option, rich_help_panel="Planning again")
_work = partial(Option, rich_help_panel="Workers")
_multistart = partial(Option, rich_help_panel="The multistart method")

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def merged(paths: Iterable[Path] | None, read: Callable[[Path], Mapping[_Key, _Value]]) -> dict[_Key, _Value]:
    """What several files say, which must not disagree."""
    found: dict[_Key, _Value] = {}
    for path in paths or ():
        for key, value in read(path).items():
            if found.setdefault(key, value) != value:
                what = " and ".join(map(str, key if isinstance(key, tuple) else [key]))
                raise Code.DUPLICATE.error(f"an earlier file has another figure for {what}", "keep one", path)
    return found


@dataclass(frozen=True)
class MultistartFlags:
    bias: Annotated[float, _multistart(help="The chance of drawing the shortest sit.")] = Multistart.bias
    constructions: Annotated[int | None, _multistart(help="Times to build duties.")] = None
    joinings: Annotated[int | None, _multistart(help="Times to join each set.")] = None


@dataclass(frozen=True)
class LimitFlags:
    crews: Annotated[
        list[Path] | None, _limit(metavar="FILE", help="A crew list, or CSV of date,base,crews and maybe rank.")
    ] = None
    crews_column: Annotated[str, _limit(help="The column that counts crews.")] = "crews"
    credit: Annotated[list[Path] | None, _limit(metavar="FILE", help="CSV of base,max_credit_hours.")] = None
    scenario: Annotated[str | None, _limit(help="The credit file's scenario.")] = None
    hard_limits: Annotated[bool, _limit("--hard-limits", help="Leave legs uncovered instead.")] = False
    crew_penalty: Annotated[float, _limit(help="For each crew and day over.")] = Limits.crew_penalty
    credit_penalty: Annotated[float, _limit(help="For each hour over.")] = Limits.credit_penalty
    cost_per_credit_hour: Annotated[float, _limit(help="Turns cost into hours.")] = Limits.cost_per_credit_hour

    def limits(self, reading: ScheduleFlags, layers: LayerFlags, engine: Judge) -> Limits:
        if (self.hard_limits and not self.crews and not self.credit) or (self.scenario and not self.credit):
            raise Code.BAD_ARGUMENTS.error(
                "--hard-limits and --scenario need limits", "add --crews FILE or --credit FILE"
            )
        lists = [path for path in self.crews or () if is_crew_list(path, self.crews_column)]
        counts = [path for path in self.crews or () if path not in lists]
        has_seats = bool(counts) and any(part.section == "seats" for part in engine.describe().parts)
        ranks = {
            it: read_ranks(it, self.crews_column, reading.date_order) for it in counts if has_seats and it.is_file()
        }
        counts = [path for path in counts if not ranks.get(path)]
        if self.crews and not counts and self.crew_penalty != Limits.crew_penalty:
            raise Code.BAD_ARGUMENTS.error("--crew-penalty is for a table that counts whole crews", "leave it out")
        plans = PlanFlags(times=reading.times, date_order=reading.date_order)
        return Limits(
            people=plans.rosters(lists, layers, None, engine, as_list=True),
            ranks=merged(ranks, ranks.__getitem__),
            crews=merged(counts, lambda path: read_crews(path, self.crews_column, date_order=reading.date_order)),
            credit_hours=merged(self.credit, lambda path: read_credit_hours(path, self.scenario)),
            hard=self.hard_limits,
            crew_penalty=self.crew_penalty,
            credit_penalty=self.credit_penalty,
            cost_per_credit_hour=self.cost_per_credit_hour,
        )


@dataclass(frozen=True)
class ReplanningFlags:
    previous: Annotated[Path | None, _replanning(metavar="PLAN", help="Start from this plan.")] = None
    lock: Annotated[list[str] | None, _replanning(metavar="P1,P2", help="Its pairings that must stay.")] = None
    change_penalty: Annotated[float, _replanning(help="For each other that changes.")] = 0.0
    carry_in: Annotated[Path | None, _replanning(metavar="PLAN", help="The plan of the period before.")] = None
    checkpoint: Annotated[Path | None, _replanning(metavar="FILE", help="Save progress here; resume if it exists.")] = (
        None
    )

    def arguments(self, schedule: legality.Schedule, layers: LayerFlags, reading: ScheduleFlags) -> dict[str, Any]:
        if self.change_penalty and not self.previous:
            raise Code.BAD_ARGUMENTS.error("--change-penalty needs a plan to compare with", "add --previous PLAN")
        plans = PlanFlags(times=reading.times, date_order=reading.date_order)
        return {
            "carry_in": plans.dated_plan(self.carry_in, layers, None) if self.carry_in else None,
            "previous": legality.read_pairings(
                self.previous, schedule, airports=layers.zones, times=reading.times, date_order=reading.date_order
            )
            if self.previous
            else (),
            "locked": listed(self.lock),
            "change_penalty": self.change_penalty,
            "checkpoint": self.checkpoint,
        }


@dataclass(frozen=True)
class WorkerFlags:
    workers: Annotated[int | None, _work(help="Tasks at a time; one a core by default.")] = None
    cluster: Annotated[str | None, _work(metavar="ADDRESS", help="Use this Dask scheduler.")] = None

    @contextmanager
    def executor(self) -> Iterator[tuple[Executor | None, int | None]]:
        """The cluster's executor, if one is named, and how many tasks to give it at a time."""
        if self.cluster is None:
            yield None, self.workers
            return
        try:
            dask = import_module("distributed")
        except ImportError:
            raise Code.MISSING_PACKAGE.error(
                "--cluster needs Dask", "install it with pip install 'dask[distributed]'"
            ) from None
        # Dask logs a lost scheduler with tracebacks, and the solve gives its own warning.
        for name in ("distributed", "distributed.client", "tornado", "tornado.application"):
            logging.getLogger(name).handlers = [logging.NullHandler()]
        try:
            client = dask.Client(self.cluster, timeout=5, set_as_default=False)
        except (OSError, ValueError) as error:
            raise Code.SERVER_UNREACHABLE.error(
                f"no Dask scheduler answers at {self.cluster} ({error})", "check the address"
            ) from None
        with client:
            if not (threads := sum(client.nthreads().values())):
                raise Code.SERVER_UNREACHABLE.error(
                    f"the scheduler at {self.cluster} has no workers", "start some with 'dask worker'"
                )
            yield client.get_executor(pure=False), self.workers or threads
