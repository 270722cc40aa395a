"""The workers of this process. Each call has one to itself, so the calls of several threads run side by side."""

from __future__ import annotations

import atexit
import contextlib
import os
import threading
from collections.abc import Iterator

from ._worker import Worker, environment

MOST_IDLE = max(os.cpu_count() or 1, 4)


class Pool:
    def __init__(self) -> None:
        self._workers: list[Worker] = []
        self._lock = threading.RLock()
        self._owner = os.getpid()

    @contextlib.contextmanager
    def borrow(self, *, fresh: bool = False) -> Iterator[Worker]:
        """Lends a worker. A fresh one has done nothing before, and is stopped afterward."""
        if os.getpid() != self._owner:  # A fork from C, as R makes them, runs none of Python's handlers.
            self.start_afresh()
        with self._lock:
            worker = None if fresh else self._lock_idle_worker()
            if worker is None:
                worker = Worker.start()
                worker.lock.acquire()
                self._workers.append(worker)
        try:
            yield worker
        finally:
            self._take_back(worker, fresh)

    def _lock_idle_worker(self) -> Worker | None:
        """A worker that has the simulations of another thread is left to that thread, so that they need not wait."""
        this_thread = threading.get_ident()
        variables = environment()
        for worker in list(self._workers):
            if set(worker.simulations.copy().values()) - {this_thread} or not worker.lock.acquire(blocking=False):
                continue
            if worker.is_alive and worker.environment == variables:
                return worker
            if not worker.is_alive or not worker.simulations:
                self._retire(worker)
            worker.lock.release()
        return None

    def _take_back(self, worker: Worker, must_stop: bool) -> None:
        if worker.is_inherited:
            return
        with self._lock:
            if must_stop or not worker.is_alive:
                self._retire(worker)
            worker.lock.release()
        self.stop_spare_workers()

    def stop_spare_workers(self) -> None:
        """Keeps about one idle worker for each core."""
        with self._lock:
            idle = [worker for worker in self._workers if not worker.lock.locked() and not worker.simulations]
            for worker in idle[MOST_IDLE:]:
                if worker.lock.acquire(blocking=False):
                    self._retire(worker)
                    worker.lock.release()

    def _retire(self, worker: Worker) -> None:
        self._workers.remove(worker)
        worker.stop()

    def stop(self) -> None:
        """Stops the idle workers. One that is busy for a daemon thread ends with this process."""
        for worker in list(self._workers):
            if not worker.is_inherited and worker.lock.acquire(blocking=False):
                worker.stop()
                worker.lock.release()

    def before_fork(self) -> None:
        """Waits for any worker that is being started, whose pipes the child would not know of."""
        self._lock.acquire()

    def after_fork(self) -> None:
        self._lock.release()

    def start_afresh(self) -> None:
        """Leaves the workers to the process from which this one was forked."""
        for worker in self._workers:
            worker.disown()
        self._workers = []
        self._lock = threading.RLock()
        self._owner = os.getpid()


pool = Pool()
atexit.register(pool.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=pool.before_fork, after_in_parent=pool.after_fork, after_in_child=pool.start_afresh)
