"""The asset checks. Each blocks what depends on its asset, unless the run allows findings."""

from collections.abc import Iterator

import dagster as dg
import polars as pl

from ratemill import audit
from ratemill.assets.metadata import PREVIEW_ROWS, markdown
from ratemill.engine.runner import Runner
from ratemill.warehouse.gates import row_faults
from ratemill.warehouse.staging import Stage, count_findings, scan

FINDINGS_FAILED = "checks failed: correct the errors listed, or publish despite them with --allow-findings"
DESCRIPTIONS = {
    "findings": "No check of the step's tables, examples or results found an error.",
    "rows": "In each file, rows in = rows used + rows rejected, and the rejects are within the limit.",
}


def check_specs(key: dg.AssetKey) -> list[dg.AssetCheckSpec]:
    names = ["findings"] if key.path[0] == "manuals" else ["findings", "rows"]  # a manual reads no rows
    return [
        dg.AssetCheckSpec(name, asset=key, blocking=True, description=DESCRIPTIONS[name]) for name in names
    ]


def check_results(key: dg.AssetKey, stage: Stage, runner: Runner) -> Iterator[dg.AssetCheckResult]:
    allowed = runner.request.allow_findings
    severity = dg.AssetCheckSeverity.WARN if allowed else dg.AssetCheckSeverity.ERROR
    for spec in check_specs(key):
        passed, metadata = _findings(stage) if spec.name == "findings" else _rows(stage, runner)
        if not passed and not allowed:
            runner.failures[FINDINGS_FAILED] = None
        yield dg.AssetCheckResult(check_name=spec.name, passed=passed, severity=severity, metadata=metadata)


def _findings(stage: Stage) -> tuple[bool, dict[str, dg.MetadataValue | int]]:
    errors, warnings = count_findings([stage], "error"), count_findings([stage], "warning")
    shown = _first(stage, audit.FINDINGS.name, "severity", "table_name", "page", "id", "message")
    return not errors, {"errors": errors, "warnings": warnings, "findings": shown}


def _rows(stage: Stage, runner: Runner) -> tuple[bool, dict[str, dg.MetadataValue | int]]:
    row_counts = stage.manifest.row_counts
    faults = [f"{fault.table_name}: {fault.message}." for fault in row_faults(row_counts, runner.settings)]
    return not faults, {
        "result": dg.MetadataValue.text(" ".join(faults) or "Every row is accounted for."),
        "files": markdown(pl.DataFrame([counts.model_dump() for counts in row_counts])),
        "rejects": _first(stage, audit.REJECTS.name, "file", "row", "id", "reason"),
    }


def _first(stage: Stage, table: str, *columns: str) -> dg.MetadataValue:
    """A table's first rows, in the order of the first column."""
    rows = scan([stage], table) if stage.manifest.rows.get(table) else None
    if rows is None:
        return markdown(pl.DataFrame())
    return markdown(
        rows.select(columns).sort(columns[0], maintain_order=True).head(2 * PREVIEW_ROWS).collect()
    )
