"""Load one run into a private warehouse."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime

from ratemill import __version__, audit
from ratemill.files import digest
from ratemill.warehouse import changes, store, views
from ratemill.warehouse.database import Database, column_of
from ratemill.warehouse.staging import Stage


@dataclass(frozen=True)
class Request:
    """What was asked of a run."""

    as_of: date
    allow_findings: bool = False
    started_by: str = "command"
    """command, ui, sensor, schedule or backfill."""

    def becomes_current(self, current: date | None) -> bool:
        """A run that someone asks for is shown. Catching up on past months never hides a later date."""
        return self.started_by not in ("schedule", "backfill") or current is None or self.as_of >= current


def current_date(db: Database) -> date | None:
    return next(iter(column_of(db, "SELECT as_of FROM audit.current_run")), None)


def load_run(db: Database, stages: Sequence[Stage], request: Request) -> list[str]:
    """Replace the as-of date's tables, and bring the views in step. Returns notes on what was left out."""
    tables = store.load(db, stages, request.as_of)
    changes.update(db, request.as_of)
    views.keep(db, "history", [*store.history_views(db), *changes.change_views(db)])
    if not request.becomes_current(current_date(db)):
        return []
    views.keep(db, "current", store.current_views(tables.values()))
    declarations = digest([each.declaration for each in tables.values()])
    return views.keep_derived(db, views.analyst_views(tables), declarations)


def record_run(
    db: Database, stages: Sequence[Stage], request: Request, *, run_id: str, errors: int, summary: str
) -> None:
    """Add the run to `audit.runs`."""
    inputs = {file: sha256 for stage in stages for file, sha256 in stage.manifest.inputs.items()}
    row = {
        "run_id": run_id,
        "as_of": request.as_of,
        "version": __version__,
        "published_at": datetime.now(UTC).replace(tzinfo=None),
        "allow_findings": request.allow_findings,
        "inputs": json.dumps(inputs, sort_keys=True),
        "row_counts": json.dumps(store.row_counts(db, request.as_of)),
        "run_number": column_of(db, "SELECT coalesce(max(run_number), 0) + 1 FROM audit.runs")[0],
        "started_by": request.started_by,
        "made_current": request.becomes_current(current_date(db)),
        "errors": errors,
        "summary": summary,
    }
    db.execute(
        f"INSERT INTO audit.runs ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})", [*row.values()]
    )


def describe_runs(db: Database) -> None:
    """Comment on the run log that the migrations made."""
    runs = audit.RUNS
    db.execute(views.comments("TABLE", runs.name, runs.description, runs.columns))
    db.execute(views.comments("VIEW", "audit.current_run", "The run that the tables show.", runs.columns))
