"""The closing summary of a run, in plain words."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

import polars as pl

from ratemill.audit import FINDINGS, REJECTS
from ratemill.formatting import count, number
from ratemill.warehouse.staging import Stage, scan

SHOWN = 5


def summary(stages: Mapping[str, Stage], as_of: date, shown: int = SHOWN) -> str:
    """Each group of steps' notes, then the first `shown` rejects, warnings and errors."""
    groups: dict[str, list[str]] = {}
    for key, stage in stages.items():
        groups.setdefault(key.partition("/")[0], []).extend(stage.manifest.notes)
    sections = [
        [f"As of {as_of}"],
        *(
            [group.replace("_", " ").capitalize(), *_indented(notes)]
            for group, notes in groups.items()
            if notes
        ),
        [*_rejects(list(stages.values()), shown)],
        [*_findings(stages.values(), "warning", shown)],
        [*_findings(stages.values(), "error", 2 * shown)],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _rejects(stages: list[Stage], shown: int) -> Iterator[str]:
    files = {counts.file: counts.rows_in for stage in stages for counts in stage.manifest.row_counts}
    rejects = scan(stages, REJECTS.name)
    if rejects is None or not files:
        return
    rejects = rejects.unique(["file", "row"], keep="first", maintain_order=True)
    rejected = rejects.select(pl.len()).collect().item()
    rows_in = count(sum(files.values()), "input row")
    yield f"{rows_in} read from {count(len(files), 'file')}, {number(rejected)} rejected."
    # Take the files in turn, so that one bad file does not hide the others.
    first = rejects.sort(pl.int_range(pl.len()).over("file"), maintain_order=True).head(shown)
    lines = first.sort("file", "row").select(pl.format("{} row {}: {}", "file", "row", "reason"))
    yield from _listed(lines, rejected, REJECTS.name)


def _findings(stages: Iterable[Stage], severity: str, shown: int) -> Iterator[str]:
    findings = scan(stages, FINDINGS.name)
    if findings is None:
        return
    findings = findings.filter(severity=severity)
    if not (total := findings.select(pl.len()).collect().item()):
        return
    yield f"{count(total, severity)}."
    # Take each kind in turn, and the checks on the run as a whole, which come last, before the rest.
    turn = pl.int_range(pl.len()).over("manual", "check_name")
    first = findings.sort(turn, pl.col("manual").is_not_null(), maintain_order=True).head(shown)
    place = pl.concat_str(
        "manual", "table_name", pl.format("page {}", "page"), "id", separator=", ", ignore_nulls=True
    )
    line = pl.concat_str(place.replace("", None), "message", separator=": ", ignore_nulls=True)
    yield from _listed(first.select(line), total, FINDINGS.name)


def _listed(lines: pl.LazyFrame, total: int, table: str) -> Iterator[str]:
    listed = lines.collect().to_series()
    yield from _indented(listed)
    if total > len(listed):
        yield f"  ... and {number(total - len(listed))} more in {table}."


def _indented(lines: Iterable[str]) -> list[str]:
    """One line each. A user's text cannot move the cursor or colour the terminal."""
    return ["  " + "".join(each if each.isprintable() else " " for each in str(line)) for line in lines]
