"""The asset checks."""

from collections.abc import Callable
from dataclasses import dataclass

import dagster as dg
import polars as pl

from ratemill import audit
from ratemill.assets.metadata import PREVIEW_ROWS, markdown
from ratemill.engine.runner import Runner
from ratemill.warehouse.gates import row_faults
from ratemill.warehouse.staging import Stage, count_findings

FINDINGS_FAILED = "checks failed: correct the errors listed, or publish despite them with --allow-findings"
Metadata = dict[str, dg.MetadataValue | int]


@dataclass(frozen=True)
class Check:
    name: str
    description: str
    evaluate: Callable[[Stage, Runner], tuple[bool, Metadata]]
    """Whether the stage passes, and what shows it."""
    blocking: bool = True
    """A failure stops what depends on the asset, unless the run allows findings."""

    def spec(self, key: dg.AssetKey) -> dg.AssetCheckSpec:
        return dg.AssetCheckSpec(self.name, asset=key, blocking=self.blocking, description=self.description)

    def result(self, stage: Stage, runner: Runner) -> dg.AssetCheckResult:
        passed, metadata = self.evaluate(stage, runner)
        blocks = self.blocking and not runner.request.allow_findings
        if blocks and not passed:
            runner.failures[FINDINGS_FAILED] = None
        severity = dg.AssetCheckSeverity.ERROR if blocks else dg.AssetCheckSeverity.WARN
        return dg.AssetCheckResult(check_name=self.name, passed=passed, severity=severity, metadata=metadata)


def _findings(stage: Stage, runner: Runner) -> tuple[bool, Metadata]:
    errors, warnings = count_findings([stage], "error"), count_findings([stage], "warning")
    shown = _first(
        stage, audit.FINDINGS.name, "severity", "table_name", "filing", "page", "address", "id", "message"
    )
    return not errors, {"errors": errors, "warnings": warnings, "findings": shown}


def _rows(stage: Stage, runner: Runner) -> tuple[bool, Metadata]:
    files = stage.manifest.row_counts
    faults = [f"{fault.table_name}: {fault.message}." for fault in row_faults(files, runner.settings)]
    return not faults, {
        "result": dg.MetadataValue.text(" ".join(faults) or "Every row is accounted for."),
        "files": markdown(pl.DataFrame([counts.model_dump() for counts in files])),
        "rejects": _first(stage, audit.REJECTS.name, "file", "row", "column_name", "reason"),
    }


def _premium_swing(stage: Stage, runner: Runner) -> tuple[bool, Metadata]:
    swings = stage.fetch(audit.FINDINGS.name).filter(check_name="premium_swing")
    return swings.is_empty(), {"swings": markdown(swings.select("message"))}


def _first(stage: Stage, table: str, *columns: str) -> dg.MetadataValue:
    """A table's first rows, in the order of the first column."""
    if not stage.manifest.rows.get(table):
        return markdown(pl.DataFrame())
    rows = stage.scan(table).select(columns).sort(columns[0], maintain_order=True)
    return markdown(rows.head(2 * PREVIEW_ROWS).collect())


FINDINGS = Check("findings", "No check of the step's tables, examples or results found an error.", _findings)
ROWS = Check(
    "rows", "In each file, rows in = rows used + rows rejected, and the rejects are within the limit.", _rows
)
PREMIUM_SWING = Check(
    "premium_swing",
    "No total premium has moved by more than the limit since the last run.",
    _premium_swing,
    blocking=False,
)
