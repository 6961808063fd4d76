"""Several processes on one port. The kernel gives each new connection to one of them."""

import multiprocessing
import os
import signal
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from logging import ERROR
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from prometheus_client import CollectorRegistry, multiprocess

from legality.errors import Code, DutylineError
from legality.keywords import showing_flags
from legality.service.server.process import ServerProcess
from legality.service.server.running.logs import log, start_logging
from legality.service.server.running.metrics import serve_metrics
from legality.service.server.running.settings import ServerSettings
from legality.service.server.signals import Signals

_RESTART_SECONDS = 2.0


@dataclass(frozen=True)
class _Worker:
    process: BaseProcess
    report: Connection
    began: float

    @classmethod
    def start(cls, settings: ServerSettings) -> "_Worker":
        # gRPC does not survive a fork.
        context = multiprocessing.get_context("spawn")
        report, reporter = context.Pipe(duplex=False)
        process = context.Process(target=_work, args=(settings, reporter))
        process.start()
        reporter.close()
        return cls(process, report, time.monotonic())

    def outcome(self) -> DutylineError | None:
        """Waits until the worker listens, or has failed to."""
        try:
            error: DutylineError | None = self.report.recv()
        except EOFError:
            return Code.SERVER_FAILED.error("a worker ended unexpectedly", "see the log")
        return error


def supervise(
    settings: ServerSettings, signals: Signals, is_serving: Callable[[], bool], ready: Callable[[str | None], None]
) -> None:
    """Keep the workers running until the order to stop. `ready` is given the address of the metrics."""
    with tempfile.TemporaryDirectory(prefix="dutyline-metrics-") as folder:
        registry = CollectorRegistry()
        if settings.metrics_port is not None:
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
            multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
        metrics = serve_metrics(settings, is_serving, registry)
        workers = [_Worker.start(settings) for _ in range(settings.workers)]
        try:
            for worker in workers:
                if error := worker.outcome():
                    raise error
            ready(metrics)
            while (order := signals.next(0.2)) != "stop":
                for number, worker in enumerate(workers):
                    if worker.process.is_alive():
                        if order == "reload" and worker.process.pid:
                            os.kill(worker.process.pid, signal.SIGHUP)
                    elif time.monotonic() > worker.began + _RESTART_SECONDS:
                        _bury(worker, folder)
                        workers[number] = _Worker.start(settings)
        finally:
            _stop(workers, settings.shutdown_delay + settings.drain_timeout + 3)


def _bury(worker: _Worker, folder: str) -> None:
    process = worker.process
    log(ERROR, "worker_ended", worker=process.pid, status=process.exitcode, problem=worker.outcome())
    multiprocess.mark_process_dead(process.pid, folder)  # type: ignore[no-untyped-call]
    worker.report.close()
    process.close()


def _stop(workers: list[_Worker], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for worker in workers:
        worker.process.terminate()
    for worker in workers:
        worker.process.join(max(0, deadline - time.monotonic()))
        worker.process.kill()


@showing_flags()
def _work(settings: ServerSettings, reporter: Connection) -> None:
    signals, parent = Signals(), multiprocessing.parent_process()
    assert parent is not None

    def follow_parent() -> None:
        parent.join()
        signals.give("stop")

    threading.Thread(target=follow_parent, daemon=True).start()
    start_logging(settings.log_level)
    try:
        ServerProcess(settings).serve(signals, lambda *_: reporter.send(None))
    except DutylineError as error:
        reporter.send(error)
