"""The definitions of one project, which the command line and the UI both run."""

from pathlib import Path

import dagster as dg

from ratemill.assets.build import project_assets
from ratemill.assets.project import Project

JOB = "portfolio"


def build_definitions(project: Project) -> dg.Definitions:
    return dg.Definitions(
        assets=project_assets(Path(project.raw)),
        jobs=[dg.define_asset_job(JOB, description="From the filings and inputs to the warehouse.")],
        resources={"project": project},
        executor=dg.in_process_executor,
    )
