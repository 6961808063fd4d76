"""The signals that stop a server or make it reload."""

import signal
from queue import Empty, SimpleQueue
from typing import Literal

Order = Literal["stop", "reload"]


class Signals:
    """SIGTERM and SIGINT say stop, and SIGHUP says reload."""

    def __init__(self) -> None:
        # A SimpleQueue, since a signal handler may interrupt a thread that holds any ordinary lock.
        self._queue: SimpleQueue[Order] = SimpleQueue()
        self.stopping = False
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: self.give("stop"))
        if hasattr(signal, "SIGHUP"):
            signal.signal(signal.SIGHUP, lambda *_: self.give("reload"))

    def give(self, order: Order) -> None:
        self.stopping |= order == "stop"
        self._queue.put(order)

    def next(self, seconds: float) -> Order | None:
        try:
            return self._queue.get(timeout=seconds)
        except Empty:
            return None
