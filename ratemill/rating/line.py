"""Rate every block of one line of business."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from ratemill.audit import FINDINGS
from ratemill.errors import ManualError
from ratemill.inputs import ROW, Rows, Settings
from ratemill.manual import Manual
from ratemill.outcome import Outcome, skipped
from ratemill.rating import results
from ratemill.rating.block import Block, declared_inputs, read_block
from ratemill.rating.editions import covers, in_order
from ratemill.schema import Table, column
from ratemill.worksheet import evaluate


def rate_line(folder: Path, editions: Sequence[Manual], settings: Settings) -> Outcome:
    """Run each worksheet that has an output over its input in `folder`."""
    editions = in_order(editions)
    specs = declared_inputs(editions)
    sheets = {
        name: sheet for each in editions for name, sheet in each.spec.worksheets.items() if sheet.output
    }
    outcome = Outcome()
    for source in dict.fromkeys(sheet.input or "" for sheet in sheets.values()):
        names = [name for name, sheet in sheets.items() if sheet.input == source]
        block = read_block(folder, specs, source, settings)
        if block is None:
            outcome.absorb(skipped(f"{folder.name}.{source}", f"{folder.name}/{source} file"))
        else:
            outcome.absorb(rate_block(block, editions, names, specs[source].date))
    return outcome


def rate_block(
    block: Block, editions: Sequence[Manual], worksheets: Sequence[str], date: str | None
) -> Outcome:
    """Rate a block on worksheets that share it. A row that fails on one is rated on none."""
    rows = _within_editions(block.rows, editions, date)
    children = {name: child.frame for name, child in block.children.items()}
    worked = []
    for name in worksheets:
        for edition in editions:
            if name in edition.spec.worksheets:
                evaluation = evaluate(edition, name, rows.frame.filter(covers(edition, date)), children)
                rows = rows.without(evaluation.faults)
                worked.append((edition, name, evaluation))
    outcome = Outcome()
    kept = pl.col(ROW).is_in(rows.frame[ROW].implode()) if len(worksheets) > 1 else pl.lit(True)
    for edition, name, evaluation in worked:
        results.add(outcome, edition, name, evaluation, kept)
        warnings = evaluation.warnings.filter(kept).with_columns(
            severity=pl.lit("warning"), manual=pl.lit(edition.id), table_name=pl.lit(rows.table.name)
        )
        outcome.add(FINDINGS, warnings)
    rated = [results.finish(outcome, editions, name) for name in worksheets]
    rows.account(outcome, used=max(rated))
    for each in (rows, *block.children.values()):
        _store_input(outcome, each)
    for child in block.children.values():
        child.account(outcome)
    return outcome


def _within_editions(rows: Rows, editions: Sequence[Manual], date: str | None) -> Rows:
    if date is None:
        if len(editions) > 1:
            raise ManualError(
                f"{rows.table.name} has several editions: name the `date` column that picks one"
            )
        return rows
    start, end = editions[0].spec.effective.start, editions[-1].spec.effective.end
    names = ", ".join(edition.id for edition in editions)
    reason = pl.concat_str(
        pl.lit(f"{date} "),
        pl.col(date).cast(pl.String).fill_null("(blank)"),
        pl.lit(f" is outside the manual's effective dates, {start} to {end} ({names})"),
    )
    return rows.reject(~pl.any_horizontal(covers(edition, date) for edition in editions), date, reason)


def _store_input(outcome: Outcome, rows: Rows) -> None:
    """Keep the typed rows, so that a published premium can be explained after its files have changed."""
    columns = {ROW: column("integer", "Row of the input file.")} | rows.table.columns
    outcome.add(Table(name=rows.table.name, description=rows.table.description, columns=columns), rows.frame)
