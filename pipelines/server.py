"""Run Dagster's web server and daemon on a project, for `ratemill ui`."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import dagster as dg
from filelock import FileLock, Timeout

from ratemill.engine.lock import exclusive
from ratemill.errors import RatemillError
from ratemill.pipelines.instance import LOCATION, dagster_home, open_instance
from ratemill.warehouse.layout import OutputFolder

HOST = "127.0.0.1"
WORKSPACE = (
    f"load_from: [python_module: {{module_name: ratemill.pipelines.definitions, location_name: {LOCATION}}}]"
)
STOPS = (signal.SIGINT, signal.SIGTERM)
UNDER_WAY = [dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING]


def serve(raw: Path, output: OutputFolder, port: int, cluster: str | None) -> None:
    """Serve until stopped."""
    home, address = dagster_home(output), f"http://{HOST}:{port}"
    environment = {
        "RATEMILL_RAW": str(raw.resolve()),
        "RATEMILL_OUT": str(output.folder.resolve()),
        "RATEMILL_CLUSTER": cluster or "",
        "RATEMILL_WEBSERVER": address,
        "DAGSTER_HOME": str(home),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        "PYTHONWARNINGS": "ignore",
    }
    command = [sys.executable, "-m", "dagster", "dev", "-h", HOST, "-p", str(port), "--log-level", "warning"]
    # A shell's background job inherits an ignored SIGINT, and Dagster would then ignore SIGTERM too.
    for stop in STOPS:
        signal.signal(stop, signal.default_int_handler)
    try:
        with FileLock(output.work / "ui.lock", blocking=False):
            if _answers(port):
                raise RatemillError(f"port {port} is in use: choose another with --port")
            _end_lost_runs(output)
            (home / "workspace.yaml").write_text(WORKSPACE, encoding="utf-8")
            with subprocess.Popen(command, cwd=home, env=os.environ | environment) as server:
                _attend(server, port, address)
    except Timeout:
        raise RatemillError(f"another `ratemill ui` is already serving {output.folder}") from None


def _attend(server: subprocess.Popen[bytes], port: int, address: str) -> None:
    try:
        print("Starting the web server and the daemon.", file=sys.stderr)
        while server.poll() is None and not _answers(port):
            time.sleep(0.2)
        if server.poll() is None:
            print(f"The Dagster UI is at {address}. Press Ctrl+C to stop it.", flush=True)
        server.wait()
    except KeyboardInterrupt:
        for stop in STOPS:
            signal.signal(stop, signal.SIG_IGN)
        with suppress(subprocess.TimeoutExpired):
            server.wait(timeout=2)  # a terminal's Ctrl+C has reached it too
        server.terminate()
        server.wait()
    else:
        raise RatemillError("the Dagster UI stopped: see the messages above")


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def _end_lost_runs(output: OutputFolder) -> None:
    """With no server and no run alive, a run that is still under way died with the last server."""
    with suppress(Timeout), exclusive(output, on_wait=None), open_instance(output) as instance:
        for run in instance.get_runs(dg.RunsFilter(statuses=UNDER_WAY)):
            instance.report_run_failed(run, "The run's process was killed.")
