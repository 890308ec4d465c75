"""Warn where two files state one fact about a row, such as a group's deductible, and disagree."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from ratemill import formatting as fmt
from ratemill.inputs import ROW, OpenFile
from ratemill.manual.worksheet_spec import Agreement, InputSpec, agreements
from ratemill.outcome import Outcome

CHECK = "files_disagree"
PLACES = 9  # 27.5% and 0.275 may differ in their last binary digit


def warn_of_disagreements(
    outcome: Outcome, specs: Mapping[str, InputSpec], files: Mapping[str, OpenFile]
) -> None:
    """One warning for each id and declared pair of columns, where both files are among those rated.

    A blank states nothing. With several rows for an id, the files agree if either has all the other's values.
    """
    for name, own in files.items():
        for pair in agreements(specs, name):
            if (other := files.get(pair.other_input)) is None:
                continue
            found = _disagreements(outcome, pair, own, other)
            if found.height:
                outcome.add_findings(found, severity="warning", table=own.reader.table.name, check=CHECK)


def _disagreements(outcome: Outcome, pair: Agreement, own: OpenFile, other: OpenFile) -> pl.DataFrame:
    """The `id` and `message` of each. A message cites each file's first row whose value the other lacks."""
    ours = _stated(outcome, own, pair.key, pair.column)
    theirs = _stated(outcome, other, pair.key, pair.other_column).join(ours, on="id", how="semi")
    only_ours, only_theirs = (
        one.join(another, on=["id", "value"], how="anti").group_by("id").agg(pl.all().sort_by(ROW).first())
        for one, another in ((ours, theirs), (theirs, ours))
    )
    found = only_ours.join(only_theirs, on="id", suffix="_other").sort(ROW).collect()

    tables = own.reader.table, other.reader.table
    if pair.column in tables[0].private or pair.other_column in tables[1].private:
        value, other_value = pl.lit("one value"), pl.lit("another")
    else:
        value, other_value = _as_text(found["value"]), _as_text(found["value_other"])
    message = pl.format(
        "{} row {} gives {} as {}, but {} row {} gives {} as {}. "
        "Each is rated as given: correct the wrong one",
        *(pl.lit(own.reader.file), ROW, pl.lit(pair.column), value),
        *(pl.lit(other.reader.file), f"{ROW}_other", pl.lit(pair.other_column), other_value),
    )
    is_private = any(pair.key in table.private for table in tables)
    return found.select(message=message, id=pl.lit(None, pl.String) if is_private else pl.col("id"))


def _stated(outcome: Outcome, file: OpenFile, key: str, column: str) -> pl.LazyFrame:
    """`ROW`, id and value. The rows are those stored with the results, so a large file is not typed twice."""
    table = file.reader.table
    if table.name in outcome.tables:
        rows = outcome.scan(table.name)
    else:  # packed, or only referred to
        rows = replace(file, on_change=None).read().frame.lazy()
    value = pl.col(column)
    if table.columns[column].dtype.is_numeric():
        value = value.cast(pl.Float64).round(PLACES)
    return rows.select(ROW, id=pl.col(key).cast(pl.String), value=value).drop_nulls()


def _as_text(values: pl.Series) -> pl.Expr:
    column = pl.col(values.name)
    return fmt.exact_text(column) if values.dtype.is_numeric() else column.cast(pl.String)
