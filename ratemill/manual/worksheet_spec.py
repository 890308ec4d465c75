"""How a manual describes its inputs and worksheets."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from ratemill.errors import ManualError, suggestion
from ratemill.expectations.spec import InputCheck
from ratemill.manual.claims_spec import FromClaims
from ratemill.manual.table_spec import Name
from ratemill.schema import Column, Model, Table

Sql = Annotated[str, BeforeValidator(lambda value: str(value).upper() if isinstance(value, bool) else value)]
Formula = Sql | dict[Name, Sql]
"""A SQL expression, or one for each tier."""


def _one_or_more(item: Any) -> BeforeValidator:
    """Lets a list of one be written without its brackets."""
    return BeforeValidator(
        lambda value: value if isinstance(value, list | tuple) else [value],
        json_schema_input_type=item | list[item],
    )


class InputSpec(Model):
    """A file of the user's that the manual rates, or rolls up."""

    description: str = ""
    id: Name = "group_id"
    """The column that names a row; in a child, the column that names its parent."""
    parent: Name | None = None
    """The input to whose rows these belong, as a census belongs to groups."""
    optional: bool = False
    """For a child: its file may be absent, and rows whose parent is absent are ignored with a warning."""
    refers: tuple[Name, ...] = ()
    """Inputs whose id each row carries. Its worksheets see their columns, and may roll up their children."""
    unique: tuple[Name, ...] = ()
    """Rows that share these columns are rejected. Without a parent, the default is the id."""
    date: Name | None = None
    """The column whose date picks the manual's edition."""
    census: tuple[Name, ...] = ()
    """Its columns that describe who is covered. `history.premium_changes` counts their effect as census."""
    agrees: dict[Name, str] = {}
    """Its columns that state what another input's does, as `INPUT.COLUMN`. A difference is a warning."""
    columns: dict[Name, Column]
    checks: tuple[InputCheck, ...] = ()
    """Built-in expectations of Great Expectations that its file must meet."""
    from_claims: FromClaims | None = None

    @model_validator(mode="after")
    def _names_own_columns(self) -> Self:
        supplied = [*self.from_claims.columns, *self.from_claims.parent_columns] if self.from_claims else []
        for name in filter(None, (self.id, self.date, *self.unique, *self.census, *self.agrees, *supplied)):
            if name not in self.columns:
                raise ValueError(f"'{name}' is not among the columns")
        if self.from_claims and self.from_claims.rows and not self.parent:
            raise ValueError("from_claims makes `rows` only for an input that has a parent")
        if self.parent and self.refers:
            raise ValueError("a child input cannot refer to others: let its parent do so")
        return self

    def table(self, name: str) -> Table:
        unique = self.unique or (() if self.parent else (self.id,))
        return Table(
            name=name,
            description=self.description,
            columns=self.columns,
            id=self.id,
            unique=unique,
            any_spelling=(self.id,) if self.parent else (),
        )


def referred(inputs: Mapping[str, InputSpec], name: str) -> dict[str, InputSpec]:
    """The inputs that one refers to."""
    for other in inputs[name].refers:
        if other not in inputs:
            raise ManualError(f"input {name} refers to an unknown input '{other}'{suggestion(other, inputs)}")
        if inputs[other].parent or inputs[other].refers:
            raise ManualError(f"input {name} cannot refer to {other}, which itself depends on another input")
        if inputs[other].id not in inputs[name].columns:
            raise ManualError(f"input {name} needs the column {inputs[other].id} to refer to {other}")
    return {other: inputs[other] for other in inputs[name].refers}


def with_referred_columns(inputs: Mapping[str, InputSpec], name: str) -> InputSpec:
    """An input as its worksheets see it, with the other columns and the date of those it refers to."""
    columns, date = dict(inputs[name].columns), inputs[name].date
    for other in referred(inputs, name).values():
        columns |= {column: declared for column, declared in other.columns.items() if column not in columns}
        date = date or other.date
    return inputs[name].model_copy(update={"columns": columns, "date": date})


def children_of(inputs: Mapping[str, InputSpec], name: str) -> list[str]:
    """The inputs that a worksheet on this one may roll up."""
    return [child for child, spec in inputs.items() if spec.parent in (name, *inputs[name].refers)]


class Agreement(NamedTuple):
    """Two inputs' columns that state the same fact. Their rows are matched on `key`, the other's id."""

    input: str
    column: str
    other_input: str
    other_column: str
    key: str


def agreements(inputs: Mapping[str, InputSpec], name: str) -> list[Agreement]:
    """What one input declares under `agrees`."""
    own, found = inputs[name], []
    for column, target in own.agrees.items():
        other_name, dot, other_column = target.partition(".")
        start = f"input {name}: {column} cannot agree with {target}"
        if not dot or other_name == name:
            raise ManualError(f"{start}: name another input's column, as INPUT.COLUMN")
        if other_name not in inputs:
            raise ManualError(f"{start}: unknown input '{other_name}'{suggestion(other_name, inputs)}")
        other = inputs[other_name]
        if other_column not in other.columns:
            hint = suggestion(other_column, other.columns)
            raise ManualError(f"{start}: {other_name} has no column '{other_column}'{hint}")
        if other.id not in own.columns:
            raise ManualError(f"{start}: {name} needs the column {other.id} to match their rows")
        ours, theirs = own.columns[column], other.columns[other_column]
        if ours.dtype != theirs.dtype and not (ours.dtype.is_numeric() and theirs.dtype.is_numeric()):
            raise ManualError(f"{start}: one is of type {ours.type}, and the other {theirs.type}")
        found.append(Agreement(name, column, other_name, other_column, other.id))
    return found


class Lookup(Model):
    """A value from a table. Every key of the table is matched, interpolated or taken in layers."""

    table: Name
    match: dict[Name, Formula] = {}
    """Keys found exactly, or within a band. Where one range lies inside another, the inner one wins."""
    interpolate: dict[Name, Formula] = {}
    """Keys interpolated linearly, outermost first."""
    layers: Annotated[dict[Name, Formula], Field(max_length=1)] = {}
    """One key's amount, graded: each band's value times the part of the amount in that band, added up."""

    @property
    def key_formulas(self) -> dict[str, Formula]:
        """Each key's formula, in the order searched: those matched, then the others."""
        return self.match | self.interpolate | self.layers


class Order(Model):
    """Which row comes first."""

    highest: Formula | None = None
    lowest: Formula | None = None

    @model_validator(mode="after")
    def _has_one_direction(self) -> Self:
        if (self.highest is None) == (self.lowest is None):
            raise ValueError("say which row comes first, with either `highest` or `lowest`")
        return self

    @property
    def formula(self) -> Formula:
        return self.highest or self.lowest or ""


class Rank(Order):
    """A row's place, from 1, among the rows of its roll-up. Ties that remain go by the rows' own columns."""

    then: Annotated[tuple[Order, ...], _one_or_more(Order)] = ()
    """What settles a tie."""
    within: Annotated[tuple[Sql, ...], _one_or_more(str)] = ()
    """Only rows that share these values are compared."""

    @property
    def orders(self) -> list[Order]:
        return [self, *self.then]

    @property
    def formulas(self) -> list[Formula]:
        return [*(each.formula for each in self.orders), *self.within]


class Calculation(Model):
    """A named value, from a formula, a lookup or a rank."""

    name: Name
    line: str | None = None
    """The filing's line number. Numbered steps are stored for every row."""
    label: str | None = None
    formula: Formula | None = None
    lookup: Lookup | None = None
    rank: Rank | None = None
    when: Formula | None = None
    """The step applies only where this is true."""
    otherwise: Formula | None = None
    """The value where it does not apply. Without this, the value is blank there."""
    round: int | None = Field(default=None, ge=0, le=12)
    """Decimal places; halves go away from zero."""
    optional: bool = False
    """A blank result is allowed, as is a lookup that finds nothing. Otherwise they reject the row."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if [self.formula, self.lookup, self.rank].count(None) != 2:
            raise ValueError("give either a formula or a lookup or a rank")
        if self.otherwise is not None and self.when is None:
            raise ValueError("`otherwise` needs a `when`")
        return self

    @property
    def title(self) -> str:
        return self.label or self.name.replace("_", " ").capitalize()

    @property
    def formulas(self) -> list[Formula]:
        """All that the step evaluates. A reject cites the first input column that these read."""
        keys = self.lookup.layers | self.lookup.interpolate | self.lookup.match if self.lookup else {}
        found = (self.formula, *keys.values(), *(self.rank.formulas if self.rank else ()))
        return [each for each in (*found, self.when, self.otherwise) if each is not None]


class Rule(Model):
    """A condition that a row must meet. A blank does not break it."""

    require: Formula
    message: str
    """May show values, as `{deductible}`, and shares as percentages, as `{loading:%}`."""
    severity: Literal["reject", "warning"] = "reject"
    name: Name | None = None


class Keep(Model):
    """Leaves rows of a roll-up out of the steps below, and out of the totals."""

    keep: Sql
    """The condition that a row must meet to stay. A blank rejects the row being rated."""
    reason: str = ""
    """What `explain` says of a row that is left out."""
    name: Name | None = None
    """A name for the condition's value."""
    line: str | None = None
    """The filing's line number. With it, whether each row was kept is stored."""
    label: str | None = None

    @model_validator(mode="after")
    def _is_named_if_stored(self) -> Self:
        if self.line and not self.name:
            raise ValueError("a `keep` with a `line` needs a `name`, for the column that stores it")
        return self


class Rollup(Model):
    """Steps run on each row of a child input or of a table, then totalled for the row being rated."""

    over: Name
    by: Annotated[tuple[Name, ...], _one_or_more(str)] = ()
    """Columns of the child. The steps run once for each key, and `over` among them takes that key's rows."""
    when: Sql | None = None
    steps: tuple["WorksheetStep", ...] = ()
    sum: dict[Name, Formula] = {}
    product: dict[Name, Formula] = {}
    min: dict[Name, Formula] = {}
    max: dict[Name, Formula] = {}


class Call(Model):
    """Another worksheet's steps, run on the values known so far."""

    call: Name
    given: dict[Name, Formula] = {}
    """Values to give it, in addition to or in place of those known."""
    take: dict[Name, Name] = {}
    """New names here, for steps of that worksheet. Without it, all its steps become the caller's own."""
    when: Sql | None = None
    """Where this is not true, the steps reject nothing and their values are blank."""

    @model_validator(mode="after")
    def _takes_if_it_gives(self) -> Self:
        if self.given and not self.take:
            raise ValueError("a call with `given` needs `take`")
        return self


_STEP_KINDS = {"require": "Rule", "over": "Rollup", "call": "Call", "keep": "Keep"}
"""By the key that marks each. No kind is spelt as a key is, since both stand in a mistake's location."""


def _step_kind(step: Any) -> str:
    fields = step if isinstance(step, dict) else getattr(step, "__dict__", {})
    return next((kind for key, kind in _STEP_KINDS.items() if key in fields), "Calculation")


WorksheetStep = Annotated[
    Annotated[Calculation, Tag("Calculation")]
    | Annotated[Rule, Tag("Rule")]
    | Annotated[Rollup, Tag("Rollup")]
    | Annotated[Keep, Tag("Keep")]
    | Annotated[Call, Tag("Call")],
    Discriminator(_step_kind),
]


class OutputColumn(Model):
    value: Sql
    description: str = ""


class OutputSpec(Model):
    """The table of results: the row's id, its manual, then these columns."""

    table: Name = "rates"
    columns: dict[Name, OutputColumn]
    premium: Name | None = None
    """The column that holds annual premium."""
    current_premium: Name | None = None
    """The column that holds annual premium at the rates in force."""


class WorksheetSpec(Model):
    """Ordered, named steps. With an output, the worksheet runs over every row of its input."""

    description: str = ""
    input: Name | None = None
    tiers: tuple[Name, ...] = ()
    """A step that uses `tier`, or another such step, is evaluated once for each. `NAME_TIER` picks one."""
    steps: tuple[WorksheetStep, ...]
    output: OutputSpec | None = None


Rollup.model_rebuild()
