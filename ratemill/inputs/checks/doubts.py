"""Warnings of cells that are read as one value, where the file suggests another. None changes a figure."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.inputs import headers, stored, values
from ratemill.inputs.conventions import Conventions
from ratemill.inputs.raw_sheet import ROW, cited
from ratemill.schema import Table

_TWO_WAYS = r"^[^\d.,]*[1-9]\d{{0,2}}[{}]\d{{3}}[^\d.,]*$"
"""A number whose one separator may be a decimal mark or may group thousands."""
_DAY_OVER_12 = r"^\s*(?:(?:1[3-9]|[23]\d)[-/.]\d\d?|\d\d?[-/.](?:1[3-9]|[23]\d))[-/.]\d\d"
_COMPARED_ROWS = 5_000
_FAR = 50
"""A separator is doubted where the value is this many times outside its column's others."""
_FAR_BETTER = 10
"""And where the other reading is this many times nearer to them."""
_LARGEST_FACTOR = 10
_SIZE = pl.col("value").abs()


def cell_warnings(
    cells: pl.LazyFrame, table: Table, file: str, conventions: Conventions, heads: Mapping[str, Sequence[str]]
) -> Iterator[Finding]:
    """`heads` has each column's header, and then the cells just above and below it."""
    schema = cells.collect_schema()
    for name, texts in heads.items():
        column = _Column(
            cells.select(ROW, *{name, stored.beside(name)} & {*schema}), name, table, conventions
        )
        found: dict[str, str | None] = {}
        if table.columns[name].type in values.NUMERIC:
            found["header_unit"] = column.unit(texts)
            if schema[name] == pl.String and column.has(column.text.str.contains("[.,%]")):
                found["mixed_percentages"] = None if found["header_unit"] else column.mixed_percentages()
                found["separator"] = column.separator(",") or column.separator(".")
        elif table.columns[name].type in ("date", "timestamp") and stored.beside(name) in schema:
            found["swapped_dates"] = column.swapped_dates()
        yield from (
            Finding("warning", table.name, check, f"{file} {doubt}")
            for check, doubt in found.items()
            if doubt
        )


@dataclass(frozen=True)
class _Column:
    cells: pl.LazyFrame
    name: str
    table: Table
    conventions: Conventions

    @property
    def text(self) -> pl.Expr:
        return pl.col(self.name).cast(pl.String)

    @property
    def _signed(self) -> pl.Expr:
        return self.text.str.contains("%", literal=True)

    @property
    def _in_percent(self) -> bool:
        return self.name in self.conventions.settings.percent_columns

    def has(self, where: pl.Expr) -> bool:
        return bool(self.cells.select(where.any()).collect().item())

    def _figures(self, where: pl.Expr, most: int | None = None) -> pl.DataFrame:
        """`ROW`, text and value of these cells, but for blanks and zeros, which read alike either way."""
        cells = self.cells.filter(where).slice(0, most).collect()
        held = cells.get_column(stored.beside(self.name), default=None)
        value, _ = values.convert(cells[self.name], self.table.columns[self.name], self.conventions, held)
        return cells.select(ROW, text=self.text, value=value.cast(pl.Float64)).filter(_SIZE > 0)

    def _says(self, doubted: pl.DataFrame, other: float, remedy: str) -> str:
        row, text, value = doubted.select(ROW, "text", "value").row(0)
        read, meant = (fmt.exact(float(f"{each:.12g}")) for each in (value, value * other))
        doubt = f"'{text.strip()}' is read as {read}, but may mean {meant}"
        if self.name in self.conventions.private:
            doubt = "can be read in two ways"
        more = f" ({fmt.count(doubted.height - 1, 'more row is', 'more rows are')} like it)"
        return f"row {row}: {self.name} {doubt}{more * (doubted.height > 1)}. {remedy}"

    def unit(self, texts: Sequence[str]) -> str | None:
        """The header gives a unit, and the bare numbers under it are not read in that unit."""
        unit, scale = headers.unit(self.name, texts)
        declared, doubted = self.table.columns[self.name], _SIZE > 0
        remedy = "Write the amounts in full, and take the unit out of the header"
        is_ratio = declared.type == "share" or values.is_factor(self.name, declared)
        if not unit or self._in_percent or is_ratio != (scale < 1):
            return None
        if is_ratio:
            # A share past its limit is rejected.
            doubted = (
                max(1, declared.maximum or 1) >= _SIZE
                if declared.type == "share"
                else _SIZE > _LARGEST_FACTOR
            )
            remedy = (
                f"If so, set `percent_columns: [{self.name}]` in the folder's settings.yaml; "
                "if not, take the unit out of the header"
            )
        if (bare := self._figures(~self._signed).filter(doubted)).is_empty():
            return None
        return self._says(bare, scale, f"Its header says '{unit}'. {remedy}")

    def mixed_percentages(self) -> str | None:
        """A bare number beside percentages, which it would fit as well or better on the other scale."""
        if not self.has(self._signed) or (bare := self._figures(~self._signed)).is_empty():
            return None
        others = self._figures(self._signed, _COMPARED_ROWS)
        declared, other = self.table.columns[self.name], 100 if self._in_percent else 0.01
        if declared.type == "share" and not self._in_percent:
            bare = bare.filter(max(1, declared.maximum or 1) >= _SIZE)
        if others.is_empty():
            return None
        doubted = bare.filter(_distance(_SIZE * other, others) <= _distance(_SIZE, others) * 1.001)
        remedy = "Other cells of the column have a % sign: write each with one"
        return self._says(doubted, other, remedy) if doubted.height else None

    def separator(self, mark: str) -> str | None:
        """A few numbers like 1,125 or 1.500, which would fit their column far better read the other way."""
        two_ways = self.text.str.contains(_TWO_WAYS.format(mark))
        if (held := stored.beside(self.name)) in self.cells.collect_schema():
            two_ways &= pl.col(held).struct["number"].is_null()
        few, filled = self.cells.select(a=two_ways.sum(), b=(self.text != "").sum()).collect().row(0)
        if not few or 2 * few > filled:
            return None
        others = self._figures(~two_ways, _COMPARED_ROWS)
        is_decimal = (mark == ".") == (self.conventions.decimal == "point")
        # Among whole numbers, 25,000 is only a large one.
        if others.height < min(few, _COMPARED_ROWS / 2) or not (
            is_decimal or (others["value"] % 1 != 0).any()
        ):
            return None
        if (
            is_decimal and (others["value"].round(2) != others["value"]).any()
        ):  # three decimals are usual here
            return None
        other = 1000 if is_decimal else 0.001
        far = _distance(_SIZE, others)
        doubted = self._figures(two_ways).filter(
            far >= _FAR, far >= _FAR_BETTER * _distance(_SIZE * other, others)
        )
        remedy = (
            f"That would fit the column better. The file is read with `decimal: {self.conventions.decimal}`: "
            "write it with that mark, no thousands separator, and other than three decimals"
        )
        return self._says(doubted, other, remedy) if doubted.height else None

    def swapped_dates(self) -> str | None:
        """A spreadsheet that expects the other order swaps what it can, and leaves the rest as text."""
        held = pl.col(stored.beside(self.name)).struct
        left = self.cells.filter(held["day"].is_null(), self.text.str.contains(_DAY_OVER_12))
        if (texts := left.select(ROW).head(2).collect()).is_empty():
            return None
        day, month = held["day"].dt.day(), held["day"].dt.month()
        rows = self.cells.filter(day != month).select(ROW).collect()[ROW]
        if rows.is_empty() or self.has(day > 12):
            return None
        # With the order stated, one typed date is no sign, nor are dates that share their day of the month.
        if self.conventions.settings.date_order and (texts.height == 1 or not self.has(day != day.min())):
            return None
        return (
            f"{cited(rows)}: {self.name} may have its day and month "
            f"swapped. The spreadsheet left row {texts[0, 0]} as text, and made no date with a day past "
            "the 12th. Import the column again in its own date order, or if the dates are right, "
            "retype the text"
        )


def _distance(size: pl.Expr, others: pl.DataFrame) -> pl.Expr:
    """How many times a size is outside the range of these values, less their smallest few. 1 is within."""
    low, high = others.select(low=_SIZE.quantile(0.05, "lower"), high=_SIZE.max()).row(0)
    return pl.max_horizontal(low / size, size / high, 1)
