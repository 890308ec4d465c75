"""A lazy frame under construction, which notes each row's first fault as it grows."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import polars as pl

from ratemill.errors import ManualError
from ratemill.formatting import exact_text
from ratemill.manual.worksheet_spec import Calculation, Keep
from ratemill.worksheet.passes import Passes

FAULT = "#fault"
"""Null for a row with no fault. With provenance on it is a struct of column_name, value and reason."""
WITHHELD = "(private)"
"""Stands in a message for a private value."""
_FAULTS_AT_ONCE = 16  # conditions merged in one pass
_MOST_CACHED_COLUMNS = 10_000
_FAULT_DTYPE = pl.Struct({"column_name": pl.String, "value": pl.String, "reason": pl.String})


@dataclass(frozen=True)
class Ranking:
    """The columns that tell how a row came by its place."""

    place: str
    values: dict[str, str]
    """The column of each formula that the rows are compared on."""
    tied: str | None
    """With provenance on: the column that says whether another row has the same values."""
    tie_breaks: dict[str, str]
    """The rows' own columns, by name, in the order in which they settle a tie."""
    wording: str


@dataclass(frozen=True)
class WorksheetLine:
    """One step, evaluated for one tier, and the columns of the plan that tell how."""

    step: Calculation
    tier: str | None
    column: str
    uses: dict[str, str]
    """The column behind each name that the step reads."""
    applies: str | None = None
    """Column that says whether the step applied, if it has a condition."""
    keys: dict[str, str] = field(default_factory=dict)
    """For a lookup: the column that holds each key."""
    cells: tuple[tuple[str, str], ...] = ()
    """For a lookup with provenance on: the columns of each corner's cell number and weight."""
    private: bool = False
    """Its value is a private column's, or is computed from one."""
    passed: bool = False
    """It only carries a value into or out of a call, so a blank rejects nothing."""
    ranking: Ranking | None = None
    keep: Keep | None = None
    """The step as written, if its value says whether the row stays in its roll-up."""


@dataclass(frozen=True)
class Condition:
    """A `when`, or a rule that rejects, as it is evaluated for one tier."""

    formula: str
    tier: str | None
    uses: dict[str, str]
    """The column behind each name in the formula."""
    guard: str | None
    """The column of the `when` that it stands under, if any."""


@dataclass(frozen=True)
class Total:
    """One total of a roll-up, evaluated for one tier."""

    name: str
    tier: str | None
    column: str
    method: str
    """sum, product, min or max."""
    formula: str
    rows: "Plan"
    term: str
    """The column of `rows` that is totalled."""
    uses: dict[str, str]
    """The column of `rows` behind each name in the formula."""
    kept: str | None = None
    """The column of `rows` that says which of them count, if some may be left out."""


@dataclass(frozen=True)
class RollupPlan:
    """The plan of the rows that one roll-up runs over."""

    over: str
    """The child input or table."""
    prefix: str
    """Starts the names of the rows' own columns."""
    rows: "Plan"
    parent_key: str | None
    """The column that ties each row to its parent; None when there are known to be no rows."""
    by: tuple[str, ...]
    """If there are any, each row stands for all of the child's rows that share these columns."""
    within: tuple[str, ...]
    """The columns on which the roll-ups that it stands inside have split the same child."""
    applies: str | None = None
    """Column that says whether the roll-up applied, if it has a condition."""


@dataclass(frozen=True)
class RowWarning:
    """A rule that warns: the rows that break it, and what to say."""

    name: str | None
    column: str
    message: pl.Expr


@lru_cache(maxsize=_MOST_CACHED_COLUMNS)
def _no_values(dtype: pl.DataType, name: str) -> pl.Series:
    return pl.Series(name, dtype=dtype)


def _evaluate(value: pl.Expr, columns: list[pl.Series]) -> pl.Series:
    try:
        return pl.DataFrame(columns).select(value).to_series()
    except pl.exceptions.PolarsError as error:
        raise ManualError(str(error).splitlines()[0]) from error


class Plan:
    """With `provenance`, it also keeps the cells that each lookup reads, and words each fault."""

    def __init__(self, frame: pl.LazyFrame, schema: Mapping[str, pl.DataType], *, provenance: bool) -> None:
        self.provenance = provenance
        fault_dtype = _FAULT_DTYPE if provenance else pl.Boolean()
        self.schema = {**schema, FAULT: fault_dtype}
        self._passes = Passes(frame.with_columns(pl.lit(None, fault_dtype).alias(FAULT)))
        self._faults: list[pl.Expr] = []
        self.lines: list[WorksheetLine] = []
        self.totals: list[Total] = []
        self.warnings: list[RowWarning] = []
        self.rollups: list[RollupPlan] = []
        self.conditions: dict[str, Condition] = {}
        """By the column that says where each holds."""
        self.rules: list[Condition] = []
        self.fixed: dict[str, pl.Series] = {}
        """The one value of each column that is the same in every row, as an option that nobody uses is."""
        self._shared: dict[Hashable, str] = {}

    @property
    def frame(self) -> pl.LazyFrame:
        self._note_faults()
        return self._passes.frame()

    @frame.setter
    def frame(self, frame: pl.LazyFrame) -> None:
        self._passes = Passes(frame)

    def dtype(self, value: pl.Expr) -> pl.DataType:
        """Evaluate the expression on no rows, so that a mistake in a manual shows at its own step."""
        if value.meta.is_column():
            return self.schema[value.meta.output_name()]
        used = {name: self.schema[name] for name in value.meta.root_names()}
        return _evaluate(value, [_no_values(dtype, name) for name, dtype in used.items()]).dtype

    def put(self, name: str, value: pl.Expr, dtype: pl.DataType | None = None) -> pl.Expr:
        """Add a column. One that depends only on fixed columns is evaluated now, once."""
        used = {*value.meta.root_names()}
        if FAULT in used:
            self._note_faults()
        if used <= self.fixed.keys():
            one = self.fixed[name] = _evaluate(value, [self.fixed[each] for each in used]).alias(name)
            self.schema[name], value, used = one.dtype, pl.lit(one.item(), one.dtype), set()
        else:
            self.schema[name] = dtype or self.dtype(value)
        self._passes.add(name, value, used)
        return pl.col(name)

    def never(self, condition: pl.Expr) -> bool:
        """Whether a column is known to be false in every row."""
        known = self.fixed.get(condition.meta.output_name()) if condition.meta.is_column() else None
        return known is not None and not known.item()

    def keep(self, value: pl.Expr, dtype: pl.DataType | None = None, identity: Hashable = None) -> str:
        """The name of a hidden column that holds the value. Equal expressions are evaluated once.

        A known `dtype` saves finding it out. `identity` tells equal Python functions.
        """
        if value.meta.is_column():
            return value.meta.output_name()
        key = identity or value.meta.serialize()
        if key not in self._shared:
            self._shared[key] = f"#{len(self.schema)}"
            self.put(self._shared[key], value, dtype)
        return self._shared[key]

    def fail(self, when: pl.Expr, source: str | None, value: pl.Expr | None, reason: pl.Expr) -> None:
        """Reject the rows for which `when` is true. Reasons are only worded with provenance on."""
        fault = pl.lit(True)
        if self.provenance:
            text = pl.lit(None, pl.String) if value is None else self.text(value, thousands=False)
            fault = pl.struct(column_name=pl.lit(source, pl.String), value=text, reason=reason)
        self.inherit(pl.when(when).then(fault))

    def inherit(self, fault: pl.Expr) -> None:
        self._faults.append(fault)
        if len(self._faults) >= _FAULTS_AT_ONCE:
            self._note_faults()

    def _note_faults(self) -> None:
        if self._faults:
            first, self._faults = pl.coalesce(FAULT, *self._faults), []
            self._passes.add(FAULT, first, first.meta.root_names())

    def text(self, value: pl.Expr, *, thousands: bool = True) -> pl.Expr:
        """A value as it reads in a message."""
        if not self.dtype(value).is_numeric():
            return value.cast(pl.String).fill_null("blank")
        return exact_text(value, thousands=thousands).fill_null("blank")
