"""One run at a time in an output folder."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from ratemill.warehouse.layout import OutputFolder


@contextmanager
def exclusive(output: OutputFolder, on_wait: Callable[[str], object] | None) -> Iterator[None]:
    """Hold the folder's lock, which the system frees if the process dies.

    If another run has it, call `on_wait` with a message and wait; without `on_wait`, raise `Timeout`.
    """
    output.work.mkdir(parents=True, exist_ok=True)
    lock = FileLock(output.work / "run.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        if on_wait is None:
            raise
        on_wait(f"Waiting for another run in {output.folder} to finish.")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
