"""Run the job in this process, for `ratemill run`."""

import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager

import dagster as dg
from sqlalchemy.exc import SQLAlchemyError

from ratemill.assets.killed_runs import running
from ratemill.assets.months import month_key, months
from ratemill.engine.lock import exclusive
from ratemill.engine.release import CLOSING
from ratemill.engine.runner import Runner
from ratemill.errors import RatemillError
from ratemill.files import digest
from ratemill.formatting import count
from ratemill.pipelines.instance import LOCATION, open_instance
from ratemill.pipelines.jobs import JOB, portfolio
from ratemill.pipelines.terminal import progress_bars

IN_LOCATION = {".dagster/repository": f"__repository__@{LOCATION}"}
"""Lists the run on its job's page in the UI."""
FINGERPRINT = ".dagster/ratemill_basis"
"""A tag that the UI hides."""
QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def execute(runner: Runner) -> None:
    """Print the closing summary. If nothing was published, raise the causes."""
    with exclusive(runner.output, on_wait=lambda message: print(message, file=sys.stderr)):
        with _logging_faults(runner), progress_bars():
            _run_job(runner)
        if runner.published is None:
            print(runner.keep_findings(), end="\n\n", flush=True)
            raise RatemillError(_causes(runner))
    output, published = runner.output, runner.published
    ran = f"Ran {len(runner.seconds)} of {count(len(runner.stages), 'step')}"
    despite = f", despite {count(published.errors, 'error')}" if published.errors else ""
    print(published.summary, end="\n\n")
    print(ran + ("." if len(runner.seconds) == len(runner.stages) else "; the rest had not changed."))
    print(f"Published {output.warehouse} and {output.report / 'index.html'}{despite}.")


def _run_job(runner: Runner) -> None:
    as_of, run_id = runner.request.as_of, str(uuid.uuid4())
    partitions = months(min(runner.settings.first_month, as_of), as_of)
    job = portfolio(runner.graph, partitions, dg.ResourceDefinition.hardcoded_resource(runner))
    fingerprints = [runner.fingerprint(key).digest for key in runner.graph.steps]
    whole = digest(fingerprints, month_key(as_of), runner.settings, runner.request.allow_findings)
    with open_instance(runner.output) as instance, running(runner.output, instance, run_id):
        # After the same run, Dagster already holds every asset's record but the last.
        repeats = any(
            run.is_success and run.tags.get(FINGERPRINT) == whole for run in instance.get_runs(limit=1)
        )
        job.resolve_job_def(JOB).execute_in_process(
            QUIET,
            instance=instance,
            partition_key=month_key(as_of),
            asset_selection=[dg.AssetKey.from_user_string(CLOSING)] if repeats else None,
            run_id=run_id,
            tags={"as_of": str(as_of), "started_by": "command", FINGERPRINT: whole, **IN_LOCATION},
            raise_on_error=False,
        )


@contextmanager
def _logging_faults(runner: Runner) -> Iterator[None]:
    try:
        yield
    except SQLAlchemyError as error:
        home = runner.output.work / "dagster"
        cause = getattr(error, "orig", error)
        runner.failures[f"cannot write the run log ({cause}): free some space, or delete {home}"] = None


def _causes(runner: Runner) -> str:
    failed = runner.output.failed
    kept = f" The findings are in {failed / 'summary.txt'}." if failed.exists() else ""
    causes = "\nerror: ".join(runner.failures or ["the run was stopped"])
    return f"{causes}\nNothing was published; any earlier warehouse and report are untouched.{kept}"
