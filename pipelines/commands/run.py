"""`ratemill run`"""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from ratemill.errors import RatemillError
from ratemill.pipelines.terminal import progress_bars


def run(
    raw: Annotated[Path, typer.Option(help="Folder of manuals and inputs.")] = Path("raw"),
    out: Annotated[Path, typer.Option(help="Folder for the warehouse and report.")] = Path("out"),
    as_of: Annotated[datetime | None, typer.Option(formats=["%Y-%m-%d"], help="Defaults to today.")] = None,
    allow_findings: Annotated[
        bool, typer.Option("--allow-findings", help="Publish despite failed checks.")
    ] = False,
) -> None:
    """Read the manuals, rate the blocks and publish the warehouse."""
    if not raw.is_dir():
        raise RatemillError(f"{raw} is not a folder: start a project with `ratemill init DIR`")
    from ratemill.assets.build import project_steps
    from ratemill.assets.project import Project
    from ratemill.pipelines.jobs import JOB, build_definitions
    from ratemill.pipelines.summary import summary

    project = Project(
        raw=str(raw), out=str(out), as_of=str(as_of.date()) if as_of else None, allow_findings=allow_findings
    )
    quiet = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
    with progress_bars():
        result = (
            build_definitions(project).resolve_job_def(JOB).execute_in_process(quiet, raise_on_error=False)
        )
    made = {
        event.asset_key.to_user_string()
        for event in result.get_asset_materialization_events()
        if event.asset_key
    }
    stages = project.stages([step.key for step in project_steps(raw) if step.key in made])
    print(summary(stages))
    if not result.success:
        failures = [event.step_failure_data for event in result.get_step_failure_events()]
        raise RatemillError("\n".join([*map(_cause, failures), "Nothing was published."]))
    print(f"Published {project.warehouse}.")


def _cause(failure: Any) -> str:
    if failure.user_failure_data:
        return str(failure.user_failure_data.description)
    if failure.error.cls_name == "DagsterAssetCheckFailedError":
        return str(failure.error.message).partition(": ")[2].strip()
    return str(failure.error.cause or failure.error)
