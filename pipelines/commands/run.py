"""`ratemill run`"""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from ratemill.errors import RatemillError
from ratemill.pipelines.terminal import progress_bars


def run(
    raw: Annotated[Path, typer.Option(help="Folder of manuals and inputs.")] = Path("raw"),
    out: Annotated[Path, typer.Option(help="Folder for the warehouse and report.")] = Path("out"),
    as_of: Annotated[datetime | None, typer.Option(formats=["%Y-%m-%d"], help="Defaults to today.")] = None,
    allow_findings: Annotated[bool, typer.Option("--allow-findings", help="Publish despite failed checks.")] = False,
) -> None:
    """Read the manuals, rate the blocks and publish the warehouse."""
    if not raw.is_dir():
        raise RatemillError(f"{raw} is not a folder: start a project with `ratemill init DIR`")
    from ratemill.assets.build import project_steps
    from ratemill.assets.project import Project
    from ratemill.pipelines.jobs import JOB, build_definitions

    project = Project(raw=str(raw), out=str(out), as_of=as_of and str(as_of.date()), allow_findings=allow_findings)
    quiet = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
    with progress_bars():
        result = build_definitions(project).resolve_job_def(JOB).execute_in_process(quiet, raise_on_error=False)
    stages = [stage for step in project_steps(raw) if (stage := project.stage(step.key)).exists]
    for stage in stages:
        print(*stage.manifest.notes, sep="\n")
        for tally in stage.manifest.tallies:
            print(f"{tally.file}: {tally.rows_in:,} rows, {tally.rejected:,} rejected.")
    if not result.success:
        errors = [event.step_failure_data.error for event in result.get_step_failure_events()]
        raise RatemillError("\n".join(str(error.cause or error) for error in errors if error))
    print(f"Published {project.warehouse}.")
