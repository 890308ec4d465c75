"""The job that the command line, the UI, the schedule and the sensor all run."""

import dagster as dg

from ratemill.assets.pipeline import project_assets
from ratemill.engine.graph import Graph

JOB = "portfolio"


def portfolio(graph: Graph, months: dg.PartitionsDefinition, resource: object) -> dg.Definitions:
    """The assets and their job. `resource` gives each run its `Runner`."""
    assets = project_assets(graph, months)
    job = dg.define_asset_job(
        JOB,
        selection=assets,
        description="From the filings and inputs to the warehouse and report.",
        executor_def=dg.in_process_executor,
    )
    return dg.Definitions(assets=assets, jobs=[job], resources={"ratemill": resource})
