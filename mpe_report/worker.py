"""Spawned worker processes that can die or hang without taking other work with them.

A ProcessPoolExecutor gives up all its work when one process dies, and cannot stop one that hangs.
"""

import contextlib
import gc
import multiprocessing
import os
import queue
import signal
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")
_TASKS_PER_PROCESS = 250  # then a fresh process, in case a native library leaks


class WorkerLost(Exception):
    """The process died or gave no answer in time."""


def favour_speed() -> None:
    """For our own processes: imports and page layout make many objects, and collecting early only rescans them."""
    gc.set_threshold(200_000, 10, 10)
    gc.enable()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers, which would go on with their tasks and keep their browsers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _serve(pipe: Any, prepare: Callable[[], None] | None, scratch: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    tempfile.tempdir = scratch
    threading.Thread(target=_end_with_parent, daemon=True).start()
    favour_speed()
    if prepare:
        prepare()
    with contextlib.suppress(EOFError, OSError):  # the parent has gone
        while True:
            function, arguments = pipe.recv()
            try:
                answer = True, function(*arguments)
            except Exception as error:
                answer = False, error
            pipe.send(answer)


class Worker:
    """One process, started at once and again after a loss."""

    def __init__(self, timeout: float, prepare: Callable[[], None] | None = None) -> None:
        self._timeout, self._prepare = timeout, prepare
        self._scratch = tempfile.TemporaryDirectory(prefix="mpe-report-", ignore_cleanup_errors=True)
        self._lock, self._closed = threading.Lock(), False
        self._start()

    def _start(self) -> None:
        with self._lock:
            if self._closed:
                raise WorkerLost("was stopped")
            context = multiprocessing.get_context("spawn")
            self._pipe, theirs = context.Pipe()
            self._process = context.Process(
                target=_serve, args=(theirs, self._prepare, self._scratch.name), daemon=True
            )
            self._process.start()
            theirs.close()
            self._tasks = 0

    def _stop(self) -> None:
        with self._lock:
            self._process.kill()
            self._process.join()

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        if self._tasks >= _TASKS_PER_PROCESS or not self._process.is_alive():
            self._stop()
            self._start()
        self._tasks += 1
        # A timer, not a wait on the pipe: sending can block too.
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self._stop()

        timer = threading.Timer(self._timeout, expire)
        timer.daemon = True
        timer.start()
        try:
            self._pipe.send((function, arguments))
            succeeded, answer = self._pipe.recv()
        except (EOFError, OSError):
            self._stop()
            raise WorkerLost(f"gave no answer in {self._timeout:g} s" if expired.is_set() else "died") from None
        finally:
            timer.cancel()
        if not succeeded:
            raise answer
        result: T = answer
        return result

    def close(self) -> None:
        self._closed = True
        self._stop()
        self._scratch.cleanup()


class WorkerPool(ThreadPoolExecutor):
    """Each thread hands its tasks to a worker process."""

    def __init__(self, size: int, timeout: float, prepare: Callable[[], None] | None = None) -> None:
        super().__init__(size)
        self._workers = [Worker(timeout, prepare) for _ in range(size)]
        self._idle = queue.SimpleQueue[Worker]()
        for worker in self._workers:
            self._idle.put(worker)

    def submit(self, function: Callable[..., T], /, *arguments: Any) -> Future[T]:  # type: ignore[override]
        return super().submit(self._call, function, *arguments)

    def _call(self, function: Callable[..., T], *arguments: object) -> T:
        worker = self._idle.get()
        try:
            return worker.call(function, *arguments)
        finally:
            self._idle.put(worker)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Stops at once, whatever is still running."""
        super().shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.close()
        super().shutdown(wait)
