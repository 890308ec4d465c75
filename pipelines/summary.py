"""The closing summary of a run."""

from collections.abc import Iterator

import polars as pl

from ratemill.audit import FINDINGS, REJECTS
from ratemill.warehouse.staging import Stage, scan

SHOWN = 5


def summary(stages: list[Stage]) -> str:
    notes = [note for stage in stages for note in stage.manifest.notes]
    sections = [notes, [*_rejects(stages)], [*_findings(stages, "error")], [*_findings(stages, "warning")]]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _rejects(stages: list[Stage]) -> Iterator[str]:
    tallies = [tally for stage in stages for tally in stage.manifest.tallies]
    rejects = scan(stages, REJECTS.name)
    if rejects is None:
        return
    rows_in, rejected = sum(tally.rows_in for tally in tallies), sum(tally.rejected for tally in tallies)
    yield f"{rows_in:,} input rows read, {rejected:,} rejected."
    yield from _first(
        rejects.select(pl.format("{} row {}: {}", "file", "row", "reason")), rejected, REJECTS.name
    )


def _findings(stages: list[Stage], severity: str) -> Iterator[str]:
    findings = scan(stages, FINDINGS.name)
    if findings is None or not (
        count := findings.filter(severity=severity).select(pl.len()).collect().item()
    ):
        return
    yield f"{count:,} {severity}{'s' * (count != 1)}."
    place = pl.concat_str(
        "manual", "table_name", pl.format("page {}", "page"), "id", separator=", ", ignore_nulls=True
    )
    yield from _first(
        findings.filter(severity=severity).select(pl.format("{}: {}", place, "message")), count, FINDINGS.name
    )


def _first(lines: pl.LazyFrame, count: int, table: str) -> Iterator[str]:
    for line in lines.head(SHOWN).collect().to_series():
        yield f"  {line}"
    if count > SHOWN:
        yield f"  ... and {count - SHOWN:,} more in {table}."
