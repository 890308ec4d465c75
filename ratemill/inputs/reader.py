"""A file's cells as typed rows and rejects."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import InputError
from ratemill.inputs import stored, values
from ratemill.inputs.conventions import Conventions
from ratemill.inputs.marked_rows import REJECTED
from ratemill.inputs.parts import STRIDE, Part
from ratemill.inputs.raw_sheet import ROW
from ratemill.inputs.rows import Rows
from ratemill.ledger import LedgerEntry, add_up
from ratemill.schema import Table

SUPPLY_FAULT = "#fault"
SMALL_ROWS = 100_000
"""A file of up to this many rows is typed whole, on one thread."""


@dataclass(frozen=True)
class Reader:
    """How one file's cells become typed rows. It holds no rows, and types each shard alike."""

    table: Table
    file: str
    conventions: Conventions
    parts: "tuple[PartReader, ...]" = ()
    """Of an input in parts. Each is typed by its own conventions, and then they are checked as one."""
    supplied: pl.DataFrame | None = None
    """By `ROW`: values from elsewhere for the columns' blanks, or the `SUPPLY_FAULT` that rejects the row."""

    @property
    def files(self) -> dict[int, str]:
        """The file of each part, by its number."""
        return {each.part.number: each.part.file for each in self.parts}

    def rows(self, cells: pl.DataFrame) -> Rows:
        rows, faults = self._typed_parts(cells) if self.parts else self._typed(cells)
        if self.supplied is not None:
            rows = _with_supplied(rows, self.supplied)
            faults.append(self.supplied.select(ROW, reason=SUPPLY_FAULT).drop_nulls())
        if self.table.unique:
            faults.append(_repeats(_keys(rows, faults), self.table.unique))
        return rows.without(pl.concat(faults, how="diagonal"))

    def values(self, cells: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
        """These columns, typed, with their faults passed over."""
        return pl.DataFrame(self._convert(cells, name)[0] for name in names)

    def _convert(self, cells: pl.DataFrame, name: str) -> tuple[pl.Series, pl.DataFrame]:
        given = cells[name] if name in cells else pl.repeat(None, cells.height, eager=True).alias(name)
        held = cells.get_column(stored.beside(name), default=None)
        return values.convert(given, self.table.columns[name], self.conventions, held)

    def _typed_parts(self, cells: pl.DataFrame) -> tuple[Rows, list[pl.DataFrame]]:
        pieces, faults, defaults = [], [pl.DataFrame()], []
        cells = cells if cells[ROW].is_sorted() else cells.sort(ROW)
        for each in self.parts:
            start = each.part.number * STRIDE
            first, end = cells[ROW].search_sorted(pl.Series([start, start + STRIDE]))
            own = cells[first:end].select(pl.col(ROW) - start, **each.columns)
            rows, found = each.reader._typed(own)
            pieces.append(replace(rows, frame=rows.frame.with_columns(pl.col(ROW) + start)))
            faults += [bad.with_columns(pl.col(ROW) + start) for bad in found if bad.height]
            defaults += [entry.model_copy(update={"file": each.part.file}) for entry in rows.defaults]
        frame = pl.concat(rows.frame for rows in pieces)
        findings = tuple(finding for rows in pieces for finding in rows.findings)
        whole = Rows(self.table, self.file, frame, sum(rows.rows_in for rows in pieces), findings=findings)
        return replace(whole, defaults=tuple(add_up(defaults)), files=self.files), faults

    def _typed(self, cells: pl.DataFrame) -> tuple[Rows, list[pl.DataFrame]]:
        """Every row, and the faults that are not yet rejected."""
        columns, faults = [cells[ROW]], [pl.DataFrame()]
        for mark in filter(cells.__contains__, REJECTED):
            faults.append(cells.filter(mark).select(ROW, reason=pl.lit(REJECTED[mark])))
        convert = partial(self._convert, cells)
        with ThreadPoolExecutor(pl.thread_pool_size() if cells.height > SMALL_ROWS else 1) as pool:
            converted = dict(zip(self.table.columns, pool.map(convert, self.table.columns), strict=True))
        for name, (column, bad) in converted.items():
            columns.append(column)
            if bad.height:
                bad = bad.with_columns(cells[ROW].gather(bad["place"]), column_name=pl.lit(name))
                self._refuse_percentages(column, bad)
                faults.append(bad.drop("place"))
        frame = pl.DataFrame(columns)
        rows = Rows(self.table, self.file, frame, cells.height, defaults=(*self._defaults(cells, frame),))
        return rows, faults

    def _defaults(self, cells: pl.DataFrame, typed: pl.DataFrame) -> Iterator[LedgerEntry]:
        for name, declared in self.table.columns.items():
            blanks, absent = typed[name].null_count(), name not in cells
            if blanks and (absent or declared.default is not None):
                taken = "blank" if declared.default is None else default_text(declared.default)
                detail = f"{'absent' if absent else 'blank'}, so taken as {taken}"
                yield LedgerEntry(
                    file=self.file, part="column", name=name, status="default", rows=blanks, detail=detail
                )

    def _refuse_percentages(self, column: pl.Series, faults: pl.DataFrame) -> None:
        """Where most of a column is like 27.5, its 0.5 is in doubt too, so no row of it is used."""
        doubtful = faults.filter(pl.col("reason").str.contains(values.AMBIGUOUS, literal=True))
        if doubtful.height and 2 * (column.gather(doubtful["place"]).abs() > 2).sum() > column.count():
            raise InputError(f"{self.file} row {doubtful[ROW][0]}: {doubtful['reason'][0]}.")


@dataclass(frozen=True)
class PartReader:
    part: Part
    reader: Reader
    columns: Mapping[str, str]
    """For each column of the part's own cells, its name among the cells of the whole."""


def _with_supplied(rows: Rows, supplied: pl.DataFrame) -> Rows:
    """The ledger says nothing of a default for these columns, as their blanks have none."""
    names = [name for name in supplied.columns if name in rows.table.columns]
    beside = rows.frame.select(ROW).join(supplied, on=ROW, how="left", maintain_order="left")
    frame = rows.frame.with_columns(rows.frame[name].fill_null(beside[name]) for name in names)
    defaults = (entry for entry in rows.defaults if entry.name not in names or not beside[entry.name].count())
    return replace(rows, frame=frame, defaults=(*defaults,))


def _keys(rows: Rows, faults: list[pl.DataFrame]) -> pl.DataFrame:
    """Each row's key, in which a blank stands for its default. A cell that is at fault is no blank."""
    faulty = pl.concat([rows.frame[ROW].clear(), *(bad[ROW] for bad in faults if bad.height)])
    sound = ~pl.col(ROW).is_in(faulty.implode())
    keys = {name: rows.table.columns[name] for name in rows.table.unique}
    return rows.frame.select(ROW, *keys).with_columns(
        pl.coalesce(name, pl.when(sound).then(pl.lit(declared.default).cast(declared.dtype)))
        for name, declared in keys.items()
        if declared.default is not None
    )


def _repeats(frame: pl.DataFrame, key: tuple[str, ...]) -> pl.DataFrame:
    """All rows that share a key: nothing says which of them is meant."""
    keys = frame.select(key)
    alone = keys.to_series()
    ascending = len(key) == 1 and not alone.has_nulls() and (alone[1:] > alone[:-1]).all()
    distinct = ascending or keys.n_unique() == frame.height
    repeated = frame.clear() if distinct else frame.filter(keys.is_duplicated())
    first, last = pl.col(ROW).min().over(key), pl.col(ROW).max().over(key)
    other = pl.when(pl.col(ROW) == first).then(last).otherwise(first)
    reason = pl.format(f"duplicate {', '.join(key)}: also in row {{}}", other)
    return repeated.select(
        ROW, column_name=pl.lit(key[0]), value=pl.col(key[0]).cast(pl.String), reason=reason
    )


def default_text(default: object) -> str:
    if isinstance(default, bool):
        return "yes" if default else "no"
    return fmt.exact(default) if isinstance(default, float) else str(default)
