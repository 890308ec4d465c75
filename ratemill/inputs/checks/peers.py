"""An input's first rows, typed once, for the checks that hold each row or group against the others."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ratemill.findings import Finding
from ratemill.inputs import limits, values
from ratemill.inputs.beside import subjects
from ratemill.inputs.beside.layout import meanings
from ratemill.inputs.checks.doubted_values import id_column, open_to_doubt, warnings_by_id
from ratemill.inputs.opened import OpenFile
from ratemill.inputs.raw_sheet import ROW
from ratemill.schema import Column, Table

GROUP = "#id"
AGE = re.compile(r"(\w+_)?age")
PAY = re.compile(r"(\w+_)?(salary|earnings|wages?|pay)|(monthly|weekly)_benefit")
LIMIT = re.compile(r"max|limit|cap\b|(^|_)(to|end|id|code)$")
"""In such a column, a huge number is the usual way to say "none"."""
_MONEY = {"rate", "cost", "premium", "claim", "salary", "amount", "benefit", "expense", "fee", "volume"}
_NO_AMOUNT = {"age", "year", "month", "day", "duration", "development", "line", "weight", "multiple"}


@dataclass(frozen=True)
class Peers:
    file: OpenFile

    @property
    def table(self) -> Table:
        return self.file.reader.table

    @cached_property
    def columns(self) -> dict[str, Column]:
        """Those that the file has, that are no free text, and that the settings do not say are right."""
        return {name: each for name, each in open_to_doubt(self.file).items() if each.type != "text"}

    @cached_property
    def rows(self) -> pl.DataFrame:
        """`ROW`, `GROUP`, and the columns that are no free text. A value that is rejected is blank."""
        present, key = self.file.plain_cells.collect_schema(), id_column(self.file)
        kept = {name: each for name, each in self.table.columns.items() if name in present}
        kept = {name: each for name, each in kept.items() if each.type != "text" or name == key}
        if not kept:
            return pl.DataFrame(schema={ROW: pl.Int64, GROUP: pl.String})
        return self.file.values([*kept], limits.SEARCHED_ROWS).with_columns(
            *(_allowed(name, each) for name, each in kept.items()),
            (pl.col(key) if key else pl.lit(None)).cast(pl.String).alias(GROUP),
        )

    @property
    def are_groups(self) -> bool:
        """Each row is a whole group, or the like, and no person."""
        return self.table.unique == (self.table.id,) and not self.are_people

    @cached_property
    def are_people(self) -> bool:
        """Each row is a person, or a count of like people."""
        table = self.table
        has_ages = any(AGE.fullmatch(name) or name == "birth_date" for name in table.columns)
        return table.id in table.private or subjects.is_of_people(table) or (has_ages and not table.unique)

    @cached_property
    def _figures(self) -> list[str]:
        return [
            name
            for name, each in self.table.columns.items()
            if name in self.rows and each.type in ("integer", "number") and name not in self.table.unique
        ]

    @cached_property
    def counts(self) -> list[str]:
        """The columns that hold a number of people."""
        return [name for name in self._figures if "count" in meanings(name) and not meanings(name) & _MONEY]

    @cached_property
    def amounts(self) -> list[str]:
        """The columns that may be money, and are open to doubt."""
        return [
            name
            for name in self._figures
            if name in self.columns and name not in self.counts and not meanings(name) & _NO_AMOUNT
            if not values.is_factor(name, self.columns[name]) and self.rows[name].count()
        ]

    def warn(self, name: str, check: str, rows: pl.DataFrame, cause: str) -> Iterator[Finding]:
        """A warning under the group of each of these rows."""
        if rows.height:
            yield from warnings_by_id(self.file, name, check, rows.select(ROW, id=GROUP, value=name), cause)


def _allowed(name: str, declared: Column) -> pl.Expr:
    value = pl.col(name)
    if declared.type not in values.NUMERIC:
        return value
    low = [] if declared.minimum is None else [value >= declared.minimum]
    high = [] if declared.maximum is None else [value <= declared.maximum]
    return pl.when(True, *low, *high).then(value)
