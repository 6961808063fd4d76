"""Tasks that an executor loses are done here."""

import warnings
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import closing
from threading import Event

import pytest

from legality import DutylineWarning, ServiceError
from solver.pairing.methods.column_generation.time_decomposition import Stretch
from solver.running import cluster
from solver.running.cluster import Cluster
from solver.running.timer import Timer


class Failing(Executor):
    """Without an error, it never answers."""

    def __init__(self, error=None):
        self.error, self.asked = error, 0

    def submit(self, task):
        self.asked += 1
        future = Future()
        if self.error:
            future.set_exception(self.error)
        return future


@pytest.mark.parametrize("error", [type("KilledWorker", (Exception,), {})(), BrokenExecutor(), ServiceError("away")])
def test_after_a_lost_task_all_are_done_here_with_one_warning(error):
    with closing(Cluster(executor := Failing(error), 2, Timer())) as watched, pytest.warns(DutylineWarning) as said:
        assert [watched.submit(int, lambda: "here").result() for _ in range(3)] == ["here"] * 3
    assert executor.asked == len(said) == 1 and "done on this machine" in str(said[0].message)


def test_a_tasks_own_error_is_not_taken_for_a_loss():
    with closing(Cluster(Failing(ZeroDivisionError()), 2, Timer())) as watched, pytest.raises(ZeroDivisionError):
        watched.submit(int, lambda: "here").result()


def test_a_stop_takes_back_what_is_never_answered(monkeypatch):
    monkeypatch.setattr(cluster, "_GRACE", 0)
    with closing(Cluster(Failing(), 2, Timer(stop=(stop := Event())))) as watched, warnings.catch_warnings():
        warnings.simplefilter("error")
        future = watched.submit(int, lambda: "here")
        stop.set()
        assert future.result() == "here"


def test_a_stretch_that_begins_again_has_only_what_is_left_of_its_time():
    stretch = Stretch(range(1), range(1), None, None, None, None, seconds=60, seed=0, due=1060)
    assert [stretch.seconds_from(now) for now in (900, 1000, 1020, 1059, 2000)] == [60, 60, 40, 15, 15]
