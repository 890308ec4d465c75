"""One run at a time in an output folder, and the tidying after a run that was killed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import dagster as dg
from filelock import FileLock, Timeout

from ratemill.files import remove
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


def tidy(output: OutputFolder, instance: dg.DagsterInstance) -> None:
    """With the lock held: clear what a killed run left, and mark it failed so that it holds up no queue."""
    mark = output.work / "running"
    if not mark.exists():
        return
    remove(output.draft)
    for scratch in output.stages.glob("*/*/scratch"):
        remove(scratch)
    for partial in output.work.rglob(".*.partial"):
        remove(partial) if partial.is_dir() else partial.unlink(missing_ok=True)
    if (run := instance.get_run_by_id(mark.read_text())) and not run.is_finished:
        instance.report_run_failed(run, "The run's process was killed.")
    mark.unlink()


@contextmanager
def running(output: OutputFolder, instance: dg.DagsterInstance, run_id: str) -> Iterator[None]:
    """With the lock held: mark a run as under way. Only a kill leaves the mark behind."""
    tidy(output, instance)
    mark = output.work / "running"
    mark.write_text(run_id)
    try:
        yield
    finally:
        mark.unlink(missing_ok=True)
