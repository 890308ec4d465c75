"""The checks on a run as a whole: where its rows went, and how far its premiums moved."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import polars as pl

from ratemill import audit
from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.outcome import PREMIUM_METRIC, Outcome, RowCounts
from ratemill.warehouse.settings import RunSettings
from ratemill.warehouse.staging import Stage

Metrics = Mapping[tuple[str, str], float]
"""By step and name."""


def row_faults(files: Iterable[RowCounts], settings: RunSettings) -> Iterator[Finding]:
    """An error for each file whose rows do not add up, or that has too many rejects."""
    for counts in files:
        read = fmt.number(counts.rows_in)
        if not counts.balances:
            used, rejected = fmt.number(counts.used), fmt.number(counts.rejected)
            message = f"{read} rows read, but {used} used and {rejected} rejected"
            yield Finding("error", counts.file, "rows_add_up", message)
        counted, limit = counts.rejected - counts.exempt, settings.limit(counts.file)
        if counts.rows_in and (share := counted / counts.rows_in) > limit:
            message = (
                f"{fmt.number(counted)} of {read} rows rejected ({fmt.percent(share)}), above the limit of "
                f"{fmt.exact(limit * 100)}%: correct the rows, "
                "or raise reject_limit in the raw folder's settings.yaml"
            )
            yield Finding("error", counts.file, "reject_limit", message)


def swings(before: Metrics, now: Metrics, settings: RunSettings) -> Iterator[Finding]:
    """A warning for each total premium that has moved too far, or gone, since the last run."""
    for (step, name), old in before.items():
        new = now.get((step, name), 0.0)
        if name.endswith(PREMIUM_METRIC) and old and abs(move := new / old - 1) > settings.premium_swing:
            amounts = f"from {fmt.dollars(old)} to {fmt.dollars(new)}"
            message = f"{name} moved {fmt.change(move)} since the last run, {amounts}"
            yield Finding("warning", step, "premium_swing", message)


def unread_files(stages: Iterable[Stage]) -> Iterator[Finding]:
    """A warning for each folder with files that none of its steps read. It takes all of a run's stages."""
    unread: dict[str, set[str]] = {}
    for folder, files in (item for stage in stages for item in stage.manifest.unread.items()):
        unread[folder] = unread.get(folder, set(files)) & set(files)
    for folder, left in unread.items():
        if left:
            listed = fmt.first_few(sorted(left), 5)
            remedy = "correct the name, add the manual or file that it goes with, or move it away"
            message = f"nothing reads {listed}: {remedy}"
            yield Finding("warning", f"{folder}/", "unread_files", message)


def closing(stages: Mapping[str, Stage], settings: RunSettings, before: Metrics) -> Outcome:
    """The audit rows of the run itself. `before` holds the last run's metrics."""
    outcome = Outcome()
    for table in audit.STEP_TABLES:
        outcome.add(table, table.empty())
    files = [(key, counts) for key, stage in stages.items() for counts in stage.manifest.row_counts]
    rows = [{"step": key, **counts.model_dump(exclude={"exempt"})} for key, counts in files]
    outcome.add(audit.FILES, pl.DataFrame(rows, schema=audit.FILES.dtypes))
    now = {
        (key, name): value for key, stage in stages.items() for name, value in stage.manifest.metrics.items()
    }
    metrics: Sequence[tuple[object, ...]] = [(*key, value) for key, value in now.items()]
    outcome.add(audit.METRICS, pl.DataFrame(metrics, schema=audit.METRICS.dtypes, orient="row"))
    outcome.add_finding(*row_faults(dict.fromkeys(counts for _, counts in files), settings))
    outcome.add_finding(*swings(before, now, settings))
    return outcome
