"""A browser, and a warehouse that a test may spoil."""

import shutil
from html.parser import HTMLParser

import duckdb
import pytest
from playwright.sync_api import sync_playwright

from ratemill.features import sections
from ratemill.report.page import write_report

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if the page logs anything, or asks for anything but itself."""
    page, noise, opened = browser.new_page(), [], set()
    page.set_default_timeout(300_000)
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(str(error)))
    page.on("request", lambda request: request.url in opened or noise.append(request.url))

    def open_file(path, width=1280, height=800):
        opened.add(path.resolve().as_uri())
        page.set_viewport_size({"width": width, "height": height})
        page.goto(path.resolve().as_uri())
        return page

    yield open_file
    page.close()
    assert noise == []


class Page(HTMLParser):
    """A written page: its visible text, its SQL and its links."""

    def __init__(self, path):
        super().__init__()
        self.path, self.html = path, path.read_text(encoding="utf-8")
        self.tags, self.links, self.queries, self._words, self._inside = [], [], [], [], None
        self.feed(self.html)
        self.text = " ".join(" ".join(self._words).split())

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.tags.append(tag)
        self.links += [found["href"]] if tag == "a" else []
        if tag in ("style", "footer") or found.get("class") == "sql":
            self._inside = tag

    def handle_endtag(self, tag):
        if tag == self._inside:
            self._inside = None

    def handle_data(self, data):
        if not self._inside:
            self._words.append(data)
        elif self._inside == "details" and self.tags[-1] == "pre" and data.strip():
            self.queries.append(data)


@pytest.fixture(scope="module")
def sample_page(sample_out):
    return Page(sample_out / "report" / "index.html")


@pytest.fixture
def report_of(tmp_path):
    """Writes the report of a connection, or of a project that has been published."""

    def write(source, filings=None, *, faults=0):
        if hasattr(source, "warehouse"):
            with duckdb.connect(source.warehouse, read_only=True) as db:
                return write(db)
        write_report(source, tmp_path, filings or {}, sections())
        page = Page(tmp_path / "index.html")
        assert page.html.count("banner fault") == faults, page.text.partition("holds its figures")[2][:400]
        return page

    return write


class Scratch:
    """A copy of the sample's warehouse."""

    TABLES = (
        "stop_loss.specific_rates",
        "medical.renewal_rates",
        "medical.refunds",
        *(f"claims.{name}" for name in ("by_month", "experience", "completion", "trend", "excess")),
        "studies.summary",
        "studies.general",
        "studies.ltd_incidence",
        "studies.ltd_termination",
        "studies.life",
        "studies.ltd_survival",
        "studies.ltd_reserves",
        "studies.ltd_runout",
        "reserving.totals",
        "reserving.ultimates",
        "reserving.cells",
        "reserving.backtest",
        "projections.summary",
        "projections.bridge",
        "projections.targets",
        "plans.dividends",
        "prospects.quotes",
        "statements.results",
        "audit.findings",
        "audit.examples",
        "audit.files",
    )
    """The results that the report reads."""

    def __init__(self, db):
        self.db = db

    def replace(self, table, query):
        """Make a table hold a query's rows. The query may read the table as it was."""
        name = f"main.scratch_{len(self.db.sql('FROM duckdb_tables()').fetchall())}"
        self.db.execute(f"CREATE TABLE {name} AS {query}; CREATE OR REPLACE VIEW {table} AS FROM {name}")

    def overwrite(self, kind, value, only=None):
        """Set the results' columns of one type to an expression, in which # is the old value."""
        for table in self.TABLES:
            described = self.db.execute(f"DESCRIBE {table}").fetchall()
            names = [f'"{name}"' for name, each, *_ in described if each == kind and name in (only or [name])]
            if changes := ", ".join(f"{value.replace('#', f't.{name}')} AS {name}" for name in names):
                self.replace(table, f"SELECT * REPLACE ({changes}) FROM {table} AS t")


@pytest.fixture
def scratch(sample_out, tmp_path):
    path = shutil.copyfile(sample_out / "warehouse.duckdb", tmp_path / "warehouse.duckdb")
    with duckdb.connect(path) as db:
        yield Scratch(db)
    path.unlink()
