"""The closing summary of a run, in plain words."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

import polars as pl

from ratemill.assumptions import in_brief
from ratemill.audit import ASSUMPTIONS, FINDINGS, LEDGER, REJECTS
from ratemill.formatting import count, first_few, noun_for, number
from ratemill.warehouse.staging import Stage, scan

SHOWN = 5
_COLUMNS = 60
_TOPIC_LABELS = {
    "window": "Window",
    "cutoff": "Window",
    "left_out": "Left out",
    "extended": "Extended",
    "meaning": "Assumed",
    "basis": "Assumed",
}
_OF_THE_RUN = ("unread_files", "unread_sheet", "unread_setting", "lost_result", "premium_swing")
_OF_A_FILE = (
    "unread_column",
    "unread_rows",
    "unheaded_value",
    "stated_unit",
    "header_unit",
    "note_on_rows",
    "row_limit",
    "unusual_size",
    "columns",
    "unread_status",
    "repeated_person",
    "hidden_rows",
    "commented",
    "other_unit",
    "copied",
    "two_spellings",
)
"""These say that a file may be misread. The first of each kind in each input is shown, however many."""


def summary(stages: Mapping[str, Stage], as_of: date, shown: int = SHOWN) -> str:
    """First what may change a figure, with `shown` of each kind; then each group of steps' notes."""
    groups: dict[str, list[str]] = {}
    for key, stage in stages.items():
        groups.setdefault(key.partition("/")[0], []).extend(_notes(stage))
    sections = [
        [f"As of {as_of}"],
        [*_findings(stages.values(), "error", 2 * shown)],
        [*_rejects(list(stages.values()), shown)],
        [*_not_read(stages.values(), 2 * shown)],
        [*_findings(stages.values(), "warning", shown)],
        *(
            [group.replace("_", " ").capitalize(), *_indented(notes)]
            for group, notes in groups.items()
            if notes
        ),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _notes(stage: Stage) -> Iterator[str]:
    """Under a headline stand its window, what it left out or extended, and the meanings that can be set."""
    manifest = stage.manifest
    assumed = stage.fetch(ASSUMPTIONS.name) if ASSUMPTIONS.name in manifest.tables else ASSUMPTIONS.empty()
    fixed = pl.col("topic").is_in(["meaning", "basis"]) & pl.col("setting").is_null()
    for note in manifest.notes:
        yield note
        if note in manifest.headlines:
            table, id = manifest.headlines[note]
            own = assumed.filter(table_name=table, **({"id": id} if id else {}))
            brief = in_brief(own).filter(~fixed).with_columns(pl.col("topic").replace(_TOPIC_LABELS))
            for (label,), rows in brief.group_by("topic", maintain_order=True):
                yield f"  {label}: {'; '.join(rows['statement'])}."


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


def _not_read(stages: Iterable[Stage], shown: int) -> Iterator[str]:
    """The ledger's notes, a line for each file."""
    ledger = scan(stages, LEDGER.name)
    if ledger is None:
        return
    entries = ledger.collect()
    defaults = entries.filter(status="default")
    present = entries.filter(part="column", status="used").select("file", name="detail")
    absent = defaults.join(present, on=["file", "name"], how="anti", maintain_order="left")
    lines = [
        f"{file}: {'; '.join(_file_notes(notes, absent.filter(file=file)['name']))}"
        for (file,), notes in entries.filter(level="note").group_by("file", maintain_order=True)
    ]
    if lines:
        yield "Not read."
        yield from _listed(pl.LazyFrame({"line": lines[:shown]}), len(lines), LEDGER.name)
    if defaults.height:
        yield f"{count(defaults.height, 'optional column')} took a default; {LEDGER.name} counts their rows."


def _file_notes(notes: pl.DataFrame, absent: pl.Series) -> Iterator[str]:
    """An unread column may be an absent one under another name, so the two are listed together."""
    if columns := [f"'{name}'" for name in notes.filter(part="column")["name"]]:
        yield f"{noun_for(len(columns), 'column')} {first_few(columns, _COLUMNS)}"
        if len(absent):
            yield f"absent, so defaulted: {first_few(absent, _COLUMNS)}"
    for part, name, detail in (
        notes.filter(pl.col("part") != "column").select("part", "name", "detail").rows()
    ):
        what = name if part in ("file", "rows") else f"{part} '{name}'"
        yield ": ".join(filter(None, [what, detail]))


def _findings(stages: Iterable[Stage], severity: str, shown: int) -> Iterator[str]:
    findings = scan(stages, FINDINGS.name)
    if findings is None:
        return
    findings = findings.filter(severity=severity)
    if not (total := findings.select(pl.len()).collect().item()):
        return
    yield f"{count(total, severity)}."
    # After the checks on the run as a whole, which have `shown` lines of their own, take each kind in turn.
    turn = pl.int_range(pl.len()).over("manual", "check_name")
    of_the_run = pl.col("check_name").is_in(_OF_THE_RUN)
    always = (
        pl.col("check_name").is_in(_OF_A_FILE) & pl.struct("table_name", "check_name").is_first_distinct()
    )
    ordered = findings.sort(~of_the_run, turn, pl.col("manual").is_not_null(), maintain_order=True)
    first = ordered.filter(always | (pl.int_range(pl.len()).over(of_the_run) < shown))
    within = pl.coalesce("address", pl.format("page {}", "page"))
    page = pl.format("{} {}", pl.col("filing").fill_null(""), within).str.strip_chars_start()
    place = pl.concat_str("manual", "table_name", page, "id", separator=", ", ignore_nulls=True)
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
