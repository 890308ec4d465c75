"""The monthly schedule, and the sensor that watches the raw folder."""

import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Self
from urllib.request import ProxyHandler, Request, build_opener

import dagster as dg
from filelock import Timeout

from ratemill.assets.killed_runs import tidy
from ratemill.assets.months import month_key
from ratemill.engine.fingerprints import RawFiles
from ratemill.engine.graph import Graph, project_graph
from ratemill.engine.lock import exclusive
from ratemill.errors import RatemillError
from ratemill.files import digest
from ratemill.inputs import load_settings
from ratemill.pipelines.jobs import JOB
from ratemill.warehouse.layout import OutputFolder
from ratemill.warehouse.settings import RunSettings


@dataclass(frozen=True)
class Loaded:
    """What the definitions take from the raw folder when they are loaded."""

    graph: Graph
    settings: RunSettings

    @classmethod
    def read(cls, raw: Path) -> Self:
        try:
            return cls(project_graph(raw), load_settings(raw, RunSettings))
        except RatemillError:
            return cls(project_graph(raw), RunSettings())  # every run reports the fault

    def is_current(self, raw: Path) -> bool:
        now = self.read(raw)
        return (now.graph.shape, now.settings) == (self.graph.shape, self.settings)


def monthly(settings: RunSettings) -> dg.ScheduleDefinition:
    hour, minute = map(int, settings.schedule_time.split(":"))

    @dg.schedule(
        name="month_end",
        job_name=JOB,
        cron_schedule=f"{minute} {hour} {settings.schedule_day} * *",
        execution_timezone=settings.timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )
    def month_end(context: dg.ScheduleEvaluationContext) -> dg.RunRequest:
        """Rates the portfolio as of the last day of the month just ended."""
        ended = context.scheduled_execution_time.date().replace(day=1) - timedelta(days=1)
        return dg.RunRequest(partition_key=month_key(ended))

    return month_end


def watcher(raw: Path, output: OutputFolder, loaded: Loaded, webserver: str | None) -> dg.SensorDefinition:
    @dg.sensor(
        name="raw_changed",
        job_name=JOB,
        minimum_interval_seconds=loaded.settings.watch_seconds,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def raw_changed(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Runs this month again when a filing, an input or a setting is added, changed or removed."""
        try:
            with exclusive(output, on_wait=None):
                tidy(output, context.instance)
        except Timeout:
            return dg.SkipReason("A run is under way.")
        raw_files = RawFiles(raw, output.folder)
        stamps = raw_files.stamps()
        state = digest(stamps)
        if context.cursor == f"handled {state}":
            return dg.SkipReason("Nothing has changed.")
        if context.cursor not in (f"seen {state}", f"reloading {state}"):
            context.update_cursor(f"seen {state}")
            return dg.SkipReason("Waiting for the files to stop changing.")
        if webserver and not loaded.is_current(raw):
            if context.cursor != f"reloading {state}":
                _reload(webserver)
            # Ask again at every other look, in case the request was lost.
            context.update_cursor(
                f"{'seen' if context.cursor.startswith('reloading') else 'reloading'} {state}"
            )
            return dg.SkipReason("The assets or their settings have changed: reloading the definitions.")
        context.update_cursor(f"handled {state}")
        if not stamps or (
            output.seen.exists() and output.seen.read_text() == digest(raw_files.hashes(stamps))
        ):
            return dg.SkipReason("There is nothing new to publish.")
        return dg.RunRequest(partition_key=month_key(date.today()))

    return raw_changed


def _reload(webserver: str) -> None:
    """Ask the web server to load the definitions again. That replaces this process, so do not wait."""
    query = json.dumps({"query": "mutation { reloadWorkspace { __typename } }"}).encode()
    request = Request(f"{webserver}/graphql", query, {"Content-Type": "application/json"})
    with suppress(TimeoutError):
        build_opener(ProxyHandler({})).open(request, timeout=1).close()
