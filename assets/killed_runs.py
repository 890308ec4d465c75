"""Tidy the output folder, and Dagster's record, after a run that was killed."""

from collections.abc import Iterator
from contextlib import contextmanager

import dagster as dg

from ratemill.files import remove
from ratemill.warehouse.layout import OutputFolder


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
