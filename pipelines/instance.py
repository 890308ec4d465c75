"""The Dagster instance in the output folder, which the command line and the UI share."""

import os
from pathlib import Path

import dagster as dg
from filelock import FileLock

from ratemill.files import remove
from ratemill.warehouse.layout import OutputFolder

LOCATION = "ratemill"
"""The code location's name in the UI."""
SETTINGS = """\
telemetry: {enabled: false}
python_logs: {python_log_level: WARNING}
nux: {enabled: false}
concurrency: {runs: {max_concurrent_runs: 1}}
code_servers: {local_startup_timeout: 600, reload_timeout: 600}
retention: {sensor: {purge_after_days: {skipped: 1}}}
compute_logs: {module: dagster._core.storage.noop_compute_log_manager, class: NoOpComputeLogManager}
"""


def dagster_home(output: OutputFolder) -> Path:
    """The instance's folder. It is set up in private, so that a kill never leaves half of one."""
    home = (output.work / "dagster").resolve()
    output.work.mkdir(parents=True, exist_ok=True)
    with FileLock(output.work / "dagster.lock"):
        if not (home / "dagster.yaml").exists():
            private = home.with_name("dagster.new")
            remove(private)
            remove(home)
            private.mkdir()
            (private / "dagster.yaml").write_text(SETTINGS, encoding="utf-8")
            with dg.DagsterInstance.from_config(str(private)) as instance:
                instance.get_runs_count()  # its stores are made on first use
            private.rename(home)
    return home


def open_instance(output: OutputFolder) -> dg.DagsterInstance:
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    return dg.DagsterInstance.from_config(str(dagster_home(output)))
