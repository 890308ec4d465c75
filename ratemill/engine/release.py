"""The last step: check the run as a whole, then publish the warehouse and its report together."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from ratemill import audit, features, progress
from ratemill.engine.ledger import ledger_outcome
from ratemill.errors import RatemillError
from ratemill.files import digest, stamp
from ratemill.formatting import count, first_few
from ratemill.ledger import LedgerEntry
from ratemill.outcome import Outcome
from ratemill.warehouse import store
from ratemill.warehouse.database import Database
from ratemill.warehouse.gates import Metrics, closing, lost_results
from ratemill.warehouse.layout import OutputFolder
from ratemill.warehouse.loading import Request, current_date, load_run, record_run
from ratemill.warehouse.publish import WrittenMeanwhileError, add_data_docs, drafting, keep_filings
from ratemill.warehouse.settings import RunSettings
from ratemill.warehouse.staging import Stage, count_findings
from ratemill.warehouse.summary import summary

CLOSING = "publish/warehouse"
ATTEMPTS = 3


@dataclass(frozen=True)
class Release:
    summary: str
    closing: Stage
    """The audit rows of the run as a whole."""
    rows: dict[str, int]
    errors: int
    warnings: int
    is_current: bool


def closing_stage(
    output: OutputFolder,
    stages: Mapping[str, Stage],
    settings: RunSettings,
    before: Metrics,
    more: Outcome | None = None,
) -> Stage:
    stage = Stage(output.stages / CLOSING)
    stage.clear()
    outcome = closing(stages, settings, before)
    outcome.merge(more or Outcome())
    return stage.write(outcome, fingerprint="", inputs={})


def release(
    raw: Path,
    output: OutputFolder,
    stages: dict[str, Stage],
    ledger: Sequence[LedgerEntry],
    request: Request,
    settings: RunSettings,
    run_id: str,
) -> Release:
    """Publish. If an analyst writes to the warehouse meanwhile, start again from what they wrote."""
    for _ in range(ATTEMPTS - 1):
        with suppress(WrittenMeanwhileError):
            return _release(raw, output, stages, ledger, request, settings, run_id)
    return _release(raw, output, stages, ledger, request, settings, run_id)


def _release(
    raw: Path,
    output: OutputFolder,
    steps: dict[str, Stage],
    ledger: Sequence[LedgerEntry],
    request: Request,
    settings: RunSettings,
    run_id: str,
) -> Release:
    with drafting(output) as draft:
        before, whole = _last_metrics(draft.db), ledger_outcome(ledger)
        whole.add_finding(*lost_results(_last_row_counts(draft.db), before, steps))
        last = closing_stage(output, steps, settings, before, whole)
        stages = [*steps.values(), last]
        errors = count_findings(stages, "error")
        if errors and not request.allow_findings:
            own = last.fetch(audit.FINDINGS.name).filter(severity="error")
            causes = own.select(pl.concat_str("table_name", "message", separator=": ", ignore_nulls=True))
            listed = f": {first_few(causes.to_series(), separator='; ')}" if own.height else ""
            raise RatemillError(f"the checks found {count(errors, 'error')}{listed}")
        is_current = request.becomes_current(current_date(draft.db))
        notes = load_run(draft.db, stages, request)
        text = "\n\n".join([summary({**steps, CLOSING: last}, request.as_of), *notes])
        record_run(draft.db, stages, request, run_id=run_id, errors=errors, summary=text)
        rows = store.row_counts(draft.db, request.as_of)
        filings = keep_filings(raw, stages, draft, output)
        content = _content(draft.db, steps)
        if is_current and not _report_shows(output, content):
            from ratemill.report.page import write_report

            progress.report("Writing the report", 0, 1)
            draft.output.report.mkdir()
            write_report(draft.db, draft.output.report, filings, features.sections())
            add_data_docs(stages, draft.output.report)
            _report_mark(output).write_text(digest(content, stamp(draft.output.report / "index.html")))
            progress.report("Writing the report", 1, 1)
    return Release(text, last, rows, errors, count_findings(stages, "warning"), is_current)


def _last_row_counts(db: Database) -> dict[str, int]:
    as_of = current_date(db)
    return store.row_counts(db, as_of) if as_of else {}


def _last_metrics(db: Database) -> Metrics:
    if current_date(db) is None:
        return {}
    return {(step, name): value for step, name, value in db.sql(f"FROM {audit.METRICS.name}").fetchall()}


def _content(db: Database, steps: Mapping[str, Stage]) -> str:
    """A hash of all that a report can show, but for the id and time of the run."""
    tables = db.sql("FROM store.dates ORDER BY ALL").fetchall()
    run = db.sql("SELECT as_of, allow_findings, summary FROM audit.current_run").fetchall()
    return digest([stage.manifest.fingerprint for stage in steps.values()], tables, run)


def _report_mark(output: OutputFolder) -> Path:
    return output.work / "report.digest"


def _report_shows(output: OutputFolder, content: str) -> bool:
    """Whether the published page was written from this content. A rename keeps a file's stamp."""
    mark = _report_mark(output)
    return mark.exists() and mark.read_text() == digest(content, stamp(output.report / "index.html"))
