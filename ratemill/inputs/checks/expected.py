"""Validate an input against the expectations that a manual or a folder's settings declare of it.

An expectation sees the input whole, before any row is rejected or split into shards, and typed as ratemill
reads it. A cell that cannot be read is blank, and no default is filled in. Only the columns named are typed.
Importing this module takes seconds.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import suggestion
from ratemill.expectations import wording
from ratemill.expectations.built_in import as_cell, as_seen, built_in, refuse_unknown_column
from ratemill.expectations.data_docs import Entry
from ratemill.expectations.spec import DeclarationError, InputCheck, Range
from ratemill.expectations.validate import Batch, error_of, validate
from ratemill.findings import Finding
from ratemill.inputs import values
from ratemill.inputs.conventions import Conventions
from ratemill.inputs.opened import OpenFile
from ratemill.inputs.raw_sheet import ROW
from ratemill.inputs.settings import Settings
from ratemill.schema import Table

_ROWS_CITED = 5


@dataclass(frozen=True)
class InputExpectation:
    check: InputCheck
    expectation: Any
    chosen: pl.Expr
    """The rows that `where` and `unless` choose."""

    @classmethod
    def of(cls, check: InputCheck, table: Table) -> "InputExpectation":
        """A mistake in the check raises `DeclarationError`."""
        expectation = built_in(check, table.dtypes, lambda name, text: _as_read(text, name, table) or text)
        where, unless = (
            pl.all_horizontal(pl.lit(True), *_conditions(field, getattr(check, field), table)).fill_null(
                False
            )
            for field in ("where", "unless")
        )
        return cls(check, expectation, where & ~unless if check.unless else where)

    @property
    def columns(self) -> list[str]:
        """Those whose values it needs."""
        check = self.check
        return [
            *dict.fromkeys([*(() if check.is_about_shape else check.columns), *check.where, *check.unless])
        ]


def validate_input(
    file: OpenFile, expected: Sequence[InputExpectation]
) -> Iterator[tuple[Entry, Finding | None]]:
    """Each expectation's result for the Data Docs, with its finding if it is not met."""
    table, schema = file.reader.table, file.merged_cells.collect_schema()
    names = [*dict.fromkeys(name for each in expected for name in each.columns)]
    typed = file.values(names) if names else file.plain_cells.select(ROW).collect()
    for each in expected:
        rows = typed.filter(each.chosen).select(ROW, *each.columns)
        if each.check.is_about_shape:
            present = [name for name in table.columns if name in schema]
            batch = rows.with_columns(pl.lit(False).alias(name) for name in present).select(present)
        else:
            batch = as_seen(each.check, rows.select(list(each.check.columns)))
        yield _reported(each, validate(each.expectation, Batch(batch), complete=False), rows, file)


def _reported(
    expected: InputExpectation, verdict: Any, rows: pl.DataFrame, file: OpenFile
) -> tuple[Entry, Finding | None]:
    """Where it looks at a private column, neither what it saw nor what it sought is told: only the rows."""
    check, table, name = expected.check, file.reader.table, file.reader.file
    private = not table.private.isdisjoint(expected.columns)
    stated = wording.statement(check, private=private) + wording.scope(
        check.where, check.unless, private=private
    )
    seen = wording.observed(verdict.result, private=private and not check.is_about_shape)
    severity, message = check.severity, f"{stated} is not met: observed {seen}"
    is_met = verdict.success
    if rows.is_empty() and (check.where or check.unless) and not check.is_about_shape:
        is_met, severity = False, "warning" if verdict.success else severity
        seen, message = "no rows", f"{stated} finds no rows to check: look at the values that choose them"
    elif cause := error_of(verdict):
        severity, seen = "error", "no result"
        message = wording.not_computed(stated, wording.WITHHELD if private else cause)
    elif places := verdict.result.get("partial_unexpected_index_list"):
        cited = (
            f"row {row[ROW]}"
            + ("" if private else f" ({wording.text({at: row[at] for at in check.columns})})")
            for row in rows[places[:_ROWS_CITED]].iter_rows(named=True)
        )
        more = verdict.result["unexpected_count"] - _ROWS_CITED
        message += f": {'; '.join(cited)}" + f"; and {fmt.number(more)} more" * (more > 0)
    finding = None if is_met else Finding(severity, table.name, check.expect, f"{name}: {message}")
    return Entry(name, stated, is_met, seen), finding


def _conditions(field: str, selection: Mapping[str, Any], table: Table) -> Iterator[pl.Expr]:
    for name, wanted in selection.items():
        refuse_unknown_column(name, table.dtypes, field, name)
        try:
            if isinstance(wanted, Range):
                low, high = (_cells([end], name, table) for end in (wanted.start, wanted.end))
                yield from [pl.col(name) >= low.item()] if low.count() else []
                yield from [pl.col(name) <= high.item()] if high.count() else []
            else:
                cells = _cells(wanted if isinstance(wanted, tuple) else [wanted], name, table)
                yield pl.col(name).cast(cells.dtype).is_in(cells.implode())
        except ValueError as error:
            raise DeclarationError(str(error), field, name) from error


def _cells(stated: Sequence[Any], name: str, table: Table) -> pl.Series:
    """A code that the column cannot hold is a mistake, as it would choose no row in silence."""
    dtype, cells = table.dtypes[name], []
    for cell in (as_cell(each, dtype) for each in stated):
        cells.append(_as_read(cell, name, table) if isinstance(cell, str) else cell)
        if cell is not None and cells[-1] is None:
            raise ValueError(f"{name} cannot hold '{cell}'{suggestion(cell, table.columns[name].values)}")
    return pl.Series(cells).cast(pl.Float64 if dtype.is_numeric() else dtype)


def _as_read(text: str, name: str, table: Table) -> str | None:
    """As the column would read it: `female` may be F, and 811 the code 0811. None if it could not."""
    plain = Conventions(Settings(), "point", "month_first")
    read, faults = values.convert(pl.Series(name, [text]), table.columns[name], plain)
    return None if faults.height else read.item()
