"""A project's Dagster definitions, for `ratemill ui` or a team's own deployment."""

from pathlib import Path

import dagster as dg

from ratemill.assets.months import months
from ratemill.assets.project import Project
from ratemill.pipelines.jobs import portfolio
from ratemill.pipelines.triggers import Loaded, monthly, watcher
from ratemill.warehouse.layout import OutputFolder

__all__ = ["definitions"]


def definitions(
    raw: str | Path, out: str | Path, *, cluster: str | None = None, webserver: str | None = None
) -> dg.Definitions:
    """The assets, job, schedule and sensor of the project in `raw`, which publishes to `out`.

    `cluster` is a Dask scheduler's address. `webserver` is the address of the Dagster UI: with it, the
    sensor reloads the definitions when a manual or a line of business comes or goes.
    """
    raw, out = Path(raw).resolve(), Path(out).resolve()
    loaded, project = Loaded.read(raw), Project(raw=str(raw), out=str(out), cluster=cluster)
    triggers = dg.Definitions(
        schedules=[monthly(loaded.settings)], sensors=[watcher(raw, OutputFolder(out), loaded, webserver)]
    )
    return dg.Definitions.merge(
        portfolio(loaded.graph, months(loaded.settings.first_month), project), triggers
    )
