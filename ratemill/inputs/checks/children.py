"""Warn of each parent, such as a group, that may lack some of its child rows or have too many.

The files are looked at whole, before any split into shards, since a misspelt id lands in another shard.
"""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from ratemill import formatting as fmt
from ratemill.audit import FINDINGS
from ratemill.inputs import limits, values
from ratemill.inputs.beside import against_parent
from ratemill.inputs.checks import copies, repeats, resent, similar_ids, tool_marks
from ratemill.inputs.opened import OpenFile
from ratemill.inputs.raw_sheet import ASTRAY, ROW, SUBTOTAL
from ratemill.inputs.settings import as_written_remedy
from ratemill.inputs.totals import TOTAL_WORDS
from ratemill.schema import Table

_COMPARED_IDS = 20_000
"""An unknown id is compared, character by character, with up to this many parents."""
_ID = pl.col("id")


def child_warnings(parent: OpenFile, child: OpenFile) -> pl.DataFrame:
    """Rows of `audit.findings`. Where ids are private, a message names only the rows."""
    found = [FINDINGS.empty()]
    for check, cause, concerned in _doubts(parent, child):
        if concerned.is_empty():
            continue
        rows = pl.col("rows")
        if "where" not in concerned:
            concerned = concerned.with_columns(where=_row_numbers(rows))
        found.append(
            FINDINGS.conform(
                concerned.select(
                    _ID.cast(pl.String),
                    severity=pl.lit("warning"),
                    table_name=pl.lit(parent.reader.table.name),
                    check_name=pl.lit(check),
                    message=pl.concat_str(pl.lit(f"{child.reader.file} "), "where", pl.lit(f": {cause}")),
                )
            )
        )
    warnings = pl.concat(found)
    if any(file.reader.table.id in file.reader.table.private for file in (parent, child)):
        return warnings.with_columns(id=pl.lit(None, pl.String)).unique(maintain_order=True)
    return warnings


def _row_numbers(rows: pl.Expr) -> pl.Expr:
    noun = pl.when(rows.list.len() == 1).then(pl.lit("row ")).otherwise(pl.lit("rows "))
    return noun + fmt.first_few_text(rows.cast(pl.List(pl.String)))


def _doubts(parent: OpenFile, child: OpenFile) -> Iterator[tuple[str, str, pl.DataFrame]]:
    """Each check's name and cause, and the `id` of each parent concerned, with the child's `rows`."""
    whole, opened, cells = parent, child, child.plain_cells
    parent, child = (replace(file, cells=file.merged_cells) for file in (parent, child))
    table, schema = child.reader.table, child.cells.collect_schema()
    key = table.id or ""
    if key not in schema or parent.reader.table.id not in parent.cells.collect_schema():
        return
    names = [name for name in table.columns if name in schema and name != key]
    parents = _typed_ids(parent, _ids(parent, parent.cells)).drop_nulls()

    written = cells.select(key).filter(pl.col(key).ne_missing(pl.col(key).shift()) | pl.col(key).is_null())
    run_ids = _ids(child, written)
    ids = run_ids.unique()
    strays = ids.filter(~_typed_ids(child, ids).is_in(parents.implode()).fill_null(False))
    if len(strays):
        lost = cells.filter(pl.col(key).is_in(strays.implode(), nulls_equal=True)).collect()
        text = values.as_text(lost[key]).str.strip_chars().fill_null("")
        remedy = f"so the result is without them; spell it as in {parent.reader.file}"
        respelt = similar_ids.respelt(lost[ROW], text, parents)
        yield "similar_id", f"the {key} differs from this one only in how it is written, {remedy}", respelt
        if child.height <= limits.SEARCHED_ROWS and len(parents) <= _COMPARED_IDS:
            rest = (
                cells.select(ROW, key)
                .collect()
                .filter(~pl.col(ROW).is_in(respelt["rows"].explode().implode()))
            )
            slips = similar_ids.mistyped(rest.select(ROW, id=_typed_ids(child, rest[key])), parents)
            slips = slips.join(respelt, on="id", how="anti", maintain_order="left")
            yield "similar_id", f"the {key} is unknown, and may be a slip for this one, {remedy}", slips
        filled = (pl.col(name).cast(pl.String).str.contains(r"\S") for name in names)
        blank = lost.filter(
            ~text.str.contains(r"[\pL\d]"), pl.any_horizontal(ASTRAY in schema and ASTRAY, *filled)
        )
        if blank.height:  # the order of rows proves nothing: sorting a file takes the blanks from their group
            where = blank.select(_row_numbers(pl.col(ROW).implode())).item()
            cause = f"the {key} is blank, so the result may lack rows of its own; fill it in"
            yield (
                "blank_id",
                cause,
                parents.unique(maintain_order=True).to_frame("id").with_columns(where=pl.lit(where)),
            )

    if SUBTOTAL in schema:
        totals = child.cells.filter(SUBTOTAL).collect()
        labels = values.as_text(totals[key]).str.replace(TOTAL_WORDS, "")
        cause = "a subtotal, which is left out; delete it, and see that the file has no other"
        yield "subtotal", cause, similar_ids.respelt(totals[ROW], labels, parents)

    if child.height <= limits.SEARCHED_ROWS:
        yield from against_parent.doubts(whole, opened)
    if table.unique or not names:
        return
    compared = _values(opened, [key, *names]) if child.height <= limits.SEARCHED_ROWS else cells
    twice = repeats.repeated_rows(compared, key, names, child.height, child.people)
    cause = "the same as earlier rows, as if pasted twice, and counted again; delete any copies"
    yield "repeated_rows", cause, twice.with_columns(id=_typed_ids(child, twice["id"])).drop_nulls("id")
    is_split = len(run_ids.drop_nulls()) > len(ids.drop_nulls())
    if key not in child.reader.conventions.settings.as_written:
        told = twice["id"]
        for sign, numbers in _second_sendings(child, compared, names, is_split=is_split):
            if numbers.drop_nulls().is_empty():
                continue
            again = compared.filter(pl.col(ROW).is_in(numbers.implode()), ~pl.col(key).is_in(told.implode()))
            found = again.group_by(id=key, maintain_order=True).agg(rows=ROW).collect()
            told = pl.concat([told, found["id"]])
            cause = (
                f"these {sign}, as if sent again for another date, and both sendings count. "
                f"Keep one; {as_written_remedy(key)}"
            )
            yield "sent_again", cause, found.with_columns(id=_typed_ids(child, found["id"])).drop_nulls("id")
        if child.height <= limits.SEARCHED_ROWS:
            yield from _copied(whole, table, compared.collect(), names)
        if not is_split:
            yield from _cut_short(child, parents, _typed_ids(child, run_ids))
    if child.height <= limits.SEARCHED_ROWS:
        cause = "the sum of the other rows, and partly blank like a subtotal, yet counted; delete any total"
        yield "subtotal", cause, _unlabelled_totals(child, cells, names)


def _copied(
    parent: OpenFile, table: Table, cells: pl.DataFrame, names: list[str]
) -> Iterator[tuple[str, str, pl.DataFrame]]:
    key, where = table.id or "", _row_numbers(pl.col("rows"))
    if (copied := copies.copied_groups(parent, cells, key, names)).height:
        if key not in table.private | parent.reader.table.private:
            where = pl.format("{}, like those of {}", where, "first")
        cause = "the same rows under two ids, and both count. Keep one, or give each its own"
        yield "copied", f"{cause}; {as_written_remedy(key)}", copied.with_columns(where=where)


def _cut_short(
    child: OpenFile, parents: pl.Series, found: pl.Series
) -> Iterator[tuple[str, str, pl.DataFrame]]:
    """The last group of a file of round length, if the last parent, as listed or as sorted, has no rows."""
    last = pl.concat([parents.tail(1), parents.sort().tail(1)])
    if tool_marks.is_round_limit(child.height) and not last.is_in(found.implode()).all():
        cause = "its last group may be cut short, as those after it have none. Export the rest"
        where = pl.lit(f"has exactly {fmt.number(child.height)} rows")
        concerned = found.tail(1).to_frame("id").with_columns(where=where)
        yield "row_limit", f"{cause}; {as_written_remedy(child.reader.table.id or '')}", concerned


def _second_sendings(
    child: OpenFile, cells: pl.LazyFrame, names: list[str], *, is_split: bool
) -> Iterator[tuple[str, pl.Series]]:
    """A long file is searched only for the groups that come in separate runs, and only if it has any."""
    table = child.reader.table
    rows = cells.select(ROW, pl.col(table.id or "").alias("#id"), *names).drop_nulls("#id")
    if child.height <= limits.SEARCHED_ROWS:
        unread = None if child.unread is None else child.unread.collect()
        yield from resent.sent_again(rows.collect(), names, unread, is_census="census" in table.name)
    elif is_split:
        yield resent.APART, resent.second_runs(rows, names)


def _ids(file: OpenFile, cells: pl.LazyFrame) -> pl.Series:
    return cells.select(file.reader.table.id).collect(engine="streaming").to_series()


def _typed_ids(file: OpenFile, ids: pl.Series) -> pl.Series:
    key = file.reader.table.id or ""
    typed, _ = values.convert(ids.alias(key), file.reader.table.columns[key], file.reader.conventions)
    return typed.cast(pl.String)


def _values(file: OpenFile, names: list[str]) -> pl.LazyFrame:
    """The plain rows as they will be typed, with their defaults, so that spelling tells no two apart."""
    table, typed = file.reader.table, file.values(names)
    defaults = (
        pl.col(name).fill_null(pl.lit(declared.default).cast(declared.dtype))
        for name in names
        if (declared := table.columns[name]).default is not None
    )
    # A row with a count of zero adds nothing, and grids are full of them.
    counts = (name for name in names if table.columns[name].type in values.NUMERIC)
    counted = (pl.col(name).ne_missing(0) for name in counts if table.columns[name].default == 1)
    return typed.filter(True, *counted).with_columns(defaults).lazy().sort(ROW)


def _unlabelled_totals(child: OpenFile, cells: pl.LazyFrame, names: list[str]) -> pl.DataFrame:
    """Rows with a number that is the sum of their group's others, and a blank where no other has one."""
    table = child.reader.table
    key, rows = table.id or "", cells.collect()
    blank = pl.col(names).cast(pl.String).str.strip_chars().fill_null("") == ""
    # A blank in a required column rejects the row, and one that takes a default is no sign.
    gaps = [
        name
        for name, count in rows.select(blank.sum()).row(0, named=True).items()
        if 0 < 3 * count <= rows.height and table.columns[name].default is None
    ]
    figures = [name for name in names if table.columns[name].type in ("integer", "number")]
    if not (gaps and figures):
        return pl.DataFrame()
    typed = pl.DataFrame(
        [rows[ROW], _typed_ids(child, rows[key]).alias("#id")]
        + [values.convert(rows[name], table.columns[name], child.reader.conventions)[0] for name in names]
    )
    gap, figure = pl.col(gaps), pl.col(figures)
    alone = pl.any_horizontal(gap.is_null() & (gap.null_count().over("#id") == 1))
    adds = (figure > 0) & ((2 * figure - figure.sum().over("#id")).abs() < 0.011)
    adds &= (figure > 0).sum().over("#id") >= 3
    return typed.filter(alone, pl.any_horizontal(adds)).select(id="#id", rows=pl.concat_list(ROW))
