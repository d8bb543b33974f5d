"""One `map` for this process, for several, and for a Dask cluster. Results always come in order."""

import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib import import_module
from importlib.metadata import version
from typing import Any

from pipeline.errors import RunError

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
MAX_RESTARTS = 3
CONNECT_SECONDS = 20
# Tasks are sent only this far ahead of their results, so that neither piles up in memory.
TASKS_A_WORKER = 3
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3  # as glibc numbers its options
LARGEST_REUSED_BYTES = 32 * 2**20


@contextmanager
def workers(count: int = 1, scheduler: str | None = None, preload: str = __name__) -> Iterator[Map]:
    """A task must give the same result if it is run twice: one whose worker dies is run again.

    New processes import the module `preload` at once, while the caller gets their work ready.
    """
    if scheduler:
        with _cluster(scheduler) as run:
            yield run
    elif count > 1:
        pool = _Pool(count, preload)
        try:
            yield pool.map
        finally:
            pool.close()
    else:
        yield map


def _in_order(submit: Callable[[Any], Any], items: Iterable[Any], ahead: int) -> Iterator[Any]:
    running: deque[Any] = deque()
    for item in items:
        running.append(submit(item))
        if len(running) >= ahead:
            yield running.popleft().result()
    while running:
        yield running.popleft().result()


class _Pool:
    def __init__(self, count: int, preload: str) -> None:
        self.count, self.preload, self.restarts = count, preload, 0
        self.executor = self._start()

    def _start(self) -> ProcessPoolExecutor:
        # Forking is not safe beside HDF5 and threads, and Windows cannot do it.
        executor = ProcessPoolExecutor(self.count, multiprocessing.get_context("spawn"), _follow_parent)
        with _children_ignore_ctrl_c():
            for _ in range(self.count):
                executor.submit(_load, self.preload)
        return executor

    def map(self, task: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        items, done = list(items), 0
        while True:
            submit: Any = self.executor.submit
            try:
                for result in _in_order(partial(submit, task), items[done:], TASKS_A_WORKER * self.count):
                    done += 1
                    yield result
                return
            except BrokenProcessPool:
                if (restarts := self.restarts + 1) > MAX_RESTARTS:
                    raise RunError(
                        "worker processes keep dying, perhaps for lack of memory; use fewer --workers. "
                        'In a script, put the build under `if __name__ == "__main__":`'
                    ) from None
                self.close()
                self.executor, self.restarts = self._start(), restarts

    def close(self) -> None:
        self.executor.shutdown(cancel_futures=True)


def _load(module: str) -> None:
    """The libraries' objects last, so searching them for garbage would only slow the start and the end."""
    gc.disable()
    import_module(module)
    gc.freeze()
    gc.enable()
    _reuse_freed_memory()


def _reuse_freed_memory() -> None:
    """Linux's C library would give each large array back to the system, and then ask for the next afresh."""
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        set_option(M_MMAP_THRESHOLD, LARGEST_REUSED_BYTES)
        set_option(M_TRIM_THRESHOLD, 4 * LARGEST_REUSED_BYTES)


@contextmanager
def _children_ignore_ctrl_c() -> Iterator[None]:
    """A process started in this block is deaf to it from birth, long before it can run `_follow_parent`."""
    with ExitStack() as restore:
        if sys.platform == "win32":
            ignore = ctypes.windll.kernel32.SetConsoleCtrlHandler
            ignore(None, True)
            restore.callback(ignore, None, False)
        else:
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            restore.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Map]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise RunError('--scheduler needs Dask: pip install "dask[distributed]" (the "dask" extra)') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RunError(f"{address}: no Dask scheduler answers there ({error})") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
            theirs = set(client.run(version, "cfb-swell").values())
        except (TimeoutError, ImportError) as error:
            raise RunError(f"{address}: has no worker with cfb-swell installed ({error})") from error
        if theirs != {version("cfb-swell")}:
            raise RunError(
                f"{address}: its workers have cfb-swell {', '.join(theirs)}; install {version('cfb-swell')}"
            )
        if max((threads := client.nthreads()).values()) > 1:
            raise RunError(
                f"{address}: start its workers with --nthreads 1; NetCDF cannot be read from several threads"
            )

        def run(task: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
            # Dask would take a list or a tuple for a graph of its own.
            return _in_order(
                lambda item: client.submit(partial(task, item), pure=False),
                items,
                TASKS_A_WORKER * len(threads),
            )

        try:
            yield run
        except KilledWorker as error:
            raise RunError(
                f"{address}: its workers keep dying, perhaps for lack of memory ({error})"
            ) from error
