"""A project's Dagster definitions, for `ratemill ui` or a team's own deployment."""

from pathlib import Path

import dagster as dg

from ratemill.assets.graph import project_graph
from ratemill.assets.months import months
from ratemill.assets.project import Project
from ratemill.errors import RatemillError
from ratemill.pipelines.jobs import portfolio
from ratemill.pipelines.triggers import monthly, watcher
from ratemill.warehouse.gates import RunSettings, run_settings
from ratemill.warehouse.layout import Output

__all__ = ["definitions"]


def definitions(
    raw: str | Path, out: str | Path, *, cluster: str | None = None, webserver: str | None = None
) -> dg.Definitions:
    """The assets, job, schedule and sensor of the project in `raw`, which publishes to `out`.

    `cluster` is a Dask scheduler's address. `webserver` is the address of the Dagster UI: with it, the
    sensor reloads the definitions when a manual or a line of business comes or goes.
    """
    raw, out = Path(raw).resolve(), Path(out).resolve()
    try:
        settings = run_settings(raw)
    except RatemillError:
        settings = RunSettings()  # every run reports the fault
    graph = project_graph(raw)
    project = Project(raw=str(raw), out=str(out), cluster=cluster)
    triggers = dg.Definitions(
        schedules=[monthly(settings)], sensors=[watcher(raw, Output(out), graph, settings, webserver)]
    )
    return dg.Definitions.merge(portfolio(graph, months(settings.first_month), project), triggers)
