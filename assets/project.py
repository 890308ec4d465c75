"""The resource that says where a project's files are, and gives each run its `Runner`."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import dagster as dg
from pydantic import Field

from ratemill.assets.killed_runs import running
from ratemill.assets.months import as_of_month, month_key
from ratemill.engine.lock import exclusive
from ratemill.engine.runner import Runner
from ratemill.shards import connect
from ratemill.warehouse.layout import OutputFolder
from ratemill.warehouse.loading import Request

STARTERS = {
    "dagster/backfill": "backfill",
    "dagster/schedule_name": "schedule",
    "dagster/sensor_name": "sensor",
}


class Project(dg.ConfigurableResource[Runner]):
    """A raw folder and an output folder. It holds the output folder's lock for the length of a run."""

    raw: str = Field(description="Folder of manuals and inputs.")
    out: str = Field(description="Folder for the warehouse and report.")
    as_of: str | None = Field(
        default=None, description="A day in the run's month; by default its last, or today."
    )
    allow_findings: bool = Field(default=False, description="Publish despite failed checks.")
    cluster: str | None = Field(default=None, description="Address of a Dask scheduler, or `local`.")

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Runner]:
        assert context.run is not None and context.instance is not None and context.log is not None
        output = OutputFolder(Path(self.out))
        runner = Runner(Path(self.raw), output, self._request(context.run.tags), self.cluster)
        with (
            exclusive(output, context.log.warning),
            running(output, context.instance, context.run.run_id),
            connect(self.cluster),
        ):
            try:
                yield runner
            finally:
                if runner.failures and not runner.published:
                    runner.keep_findings()

    def _request(self, tags: Mapping[str, str]) -> Request:
        month = tags.get("dagster/partition") or tags.get("dagster/asset_partition_range_start", "")
        if not month or tags.get("dagster/asset_partition_range_end", month) != month:
            raise dg.Failure("a run covers one month: choose a partition, or launch a backfill")
        as_of = date.fromisoformat(self.as_of) if self.as_of else as_of_month(month)
        if month_key(as_of) != month:
            raise dg.Failure(f"as_of {as_of} is not in the run's month, {month}")
        started_by = next((name for tag, name in STARTERS.items() if tag in tags), "ui")
        return Request(as_of, self.allow_findings, started_by)
