"""`ratemill ui`, with its real web server and daemon, seen through a real browser."""

import shutil
import signal
import socket
import subprocess
import time
from datetime import UTC, date, datetime, timedelta
from types import SimpleNamespace
from urllib.parse import urlsplit

import dagster as dg
import pytest
from playwright.sync_api import expect, sync_playwright
from support import COMMAND
from tiny import JANUARY, Tiny
from typer.testing import CliRunner

from ratemill.pipelines.cli import app
from ratemill.pipelines.instance import open_instance
from ratemill.warehouse.layout import OutputFolder

PATIENCE = 900
MARKUP = "<b>G</b>*x*"
SETTINGS = "watch_seconds: 2\nfirst_month: 2023-11-01\n"
QUIET = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"]
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


def as_a_background_job():
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """The tiny project, run once from the command line and then served."""
    tiny = Tiny.create(tmp_path_factory.mktemp("served"))
    tiny.block(G0=None, G1=None, **{MARKUP: (20, 1, 1)})
    tiny.write("settings.yaml", SETTINGS)
    assert CliRunner().invoke(app, ["run", *map(str, tiny.options), "--as-of", str(JANUARY)]).exit_code == 0
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [COMMAND, "ui", *tiny.options, "--port", str(port)]
    with (
        subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, preexec_fn=as_a_background_job
        ) as server,
        open_instance(OutputFolder(tiny.out)) as instance,
    ):
        try:
            assert f"http://127.0.0.1:{port}" in server.stdout.readline()
            yield SimpleNamespace(tiny=tiny, instance=instance, address=f"http://127.0.0.1:{port}")
        finally:
            server.terminate()
            server.wait(PATIENCE)
    assert server.returncode == 0


@pytest.fixture(scope="module")
def page(served):
    if not shutil.which("chromium"):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=[*QUIET, LOOPBACK_ONLY]
        )
        page = browser.new_page(base_url=served.address, viewport={"width": 1500, "height": 1000})
        page.set_default_timeout(PATIENCE * 100)
        expect.set_options(timeout=PATIENCE * 100)
        page.hosts = set()
        page.on("request", lambda request: page.hosts.add(urlsplit(request.url).hostname))
        yield page
        browser.close()


def succeeds(served, tag, runs=1):
    """Wait for the runs with this tag."""
    deadline = time.monotonic() + PATIENCE
    while (
        len(ended := [run for run in served.instance.get_runs() if tag in run.tags and run.is_finished])
        < runs
    ):
        assert time.monotonic() < deadline
        time.sleep(1)
    assert [run.status.value for run in ended] == ["SUCCESS"] * runs


def test_the_ui_shows_a_command_line_run_with_its_columns_preview_plots_and_checks(page):
    page.goto("/runs")
    expect(page.get_by_text(f"as_of: {JANUARY}")).to_be_visible()
    page.goto("/assets/rating/dental")
    expect(page.get_by_text("Every group in dental/")).to_be_visible()
    expect(page.get_by_text("Row count").locator("xpath=../..")).to_contain_text("9")
    expect(page.get_by_role("row").filter(has_text="annual_premium").first).to_contain_text("Annual premium.")
    expect(page.get_by_role("cell", name=MARKUP, exact=True)).to_be_attached()
    page.get_by_role("button", name="Plots").click()
    expect(page.locator("canvas").first).to_be_visible()
    page.get_by_role("tab", name="Checks").click()
    expect(page.get_by_text("Succeeded")).to_have_count(2)
    assert page.hosts <= {"127.0.0.1", None}


@pytest.mark.long
def test_a_backfill_from_the_graph_fills_history_and_leaves_the_later_date_current(served, page):
    page.goto("/locations/ratemill/jobs/portfolio")
    expect(page.get_by_text("manuals", exact=True)).to_be_visible()
    page.get_by_role("button", name="Materialize all").click()
    months = page.get_by_role("dialog").get_by_placeholder("ex: ")
    months.fill("2023-11, 2023-12")
    months.press("Enter")
    page.get_by_role("button", name="backfill").click()
    succeeds(served, "dagster/backfill", runs=2)
    page.goto("about:blank")
    assert served.tiny.query(
        "SELECT as_of, made_current FROM audit.runs WHERE started_by = 'backfill' ORDER BY 1"
    ) == [
        (date(2023, 11, 30), False),
        (date(2023, 12, 31), False),
    ]
    assert served.tiny.query("SELECT as_of FROM audit.current_run") == [(JANUARY,)]


def test_the_daemon_picks_up_a_new_line_and_keeps_the_schedule(served):
    tiny, due = served.tiny, datetime.now(UTC) + timedelta(minutes=1)
    assert not served.instance.get_runs(dg.RunsFilter(tags={"dagster/sensor_name": "raw_changed"}))
    tiny.manual(line="vision", base=7)
    tiny.block(line="vision")
    tiny.write("settings.yaml", f'{SETTINGS}schedule_day: {due.day}\nschedule_time: "{due:%H:%M}"')
    succeeds(served, "dagster/sensor_name")
    succeeds(served, "dagster/schedule_name")
    assert tiny.query("SELECT sum(annual_premium) FROM vision.rates") == [(700,)]
    assert served.instance.get_latest_materialization_event(dg.AssetKey(["rating", "vision"]))
    ended = due.date().replace(day=1) - timedelta(days=1)
    assert tiny.query("SELECT as_of FROM audit.runs WHERE started_by = 'schedule'") == [(ended,)]
    assert tiny.query("SELECT started_by FROM audit.current_run") == [("sensor",)]
