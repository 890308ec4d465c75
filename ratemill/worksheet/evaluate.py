"""Run a worksheet over a block of rows."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from ratemill.errors import ManualError
from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import children_of, with_referred_columns
from ratemill.schema import Table
from ratemill.worksheet.mistakes import WorksheetError
from ratemill.worksheet.plan import FAULT, Plan, RollupPlan, WorksheetLine
from ratemill.worksheet.rollup import PARENT, input_columns
from ratemill.worksheet.scope import Binding, Scope
from ratemill.worksheet.steps import Compiler, worksheet_named

_OUTPUT = "#output/"
CHILD_ROW = "child_row"
_STREAMED_ROWS = 500_000
"""Past this, streaming saves more in memory traffic than it costs to set up."""


@dataclass(frozen=True)
class CompiledWorksheet:
    plan: Plan
    scope: Scope
    outputs: dict[str, pl.Expr]
    private_outputs: set[str]

    @property
    def lines(self) -> list[WorksheetLine]:
        """The worksheet's own numbered lines."""
        return [line for line in self.plan.lines if line.step.line and "/" not in line.column]


@dataclass(frozen=True)
class ChildLines:
    """The numbered lines inside a roll-up over a child input."""

    child: str
    by: tuple[str, ...]
    """If there are any, the lines are those of each key, and there is no `CHILD_ROW`."""
    keys: tuple[str, ...]
    """The child's columns by which this roll-up, and those that it stands inside, split it."""
    lines: list[WorksheetLine]
    frame: pl.LazyFrame
    manual: Manual

    @cached_property
    def values(self) -> pl.DataFrame:
        """`ROW` and id of the row being rated, the keys, `CHILD_ROW` and the lines. Computed on demand."""
        return collect(self.frame, self.manual)


@dataclass(frozen=True)
class Evaluation:
    """Every frame starts with `ROW`. All but `faults` hold only rows that were rated."""

    lines: list[WorksheetLine]
    values: pl.DataFrame
    """The id and the numbered lines; with `keep_all`, every input and step."""
    results: pl.DataFrame
    """The output columns."""
    warnings: pl.DataFrame
    """id, check_name and message, for each warning rule that a rated row breaks."""
    faults: pl.DataFrame
    """column_name, value and reason, for each row that could not be rated."""
    details: list[ChildLines]
    private_outputs: set[str]
    """The output columns that are a private column's values, or are computed from one."""


def compile_worksheet(
    manual: Manual,
    name: str,
    rows: pl.LazyFrame,
    children: Mapping[str, pl.LazyFrame],
    *,
    provenance: bool = False,
    blank: Collection[str] = (),
) -> CompiledWorksheet:
    """The worksheet as one plan over typed rows of its input. Child inputs not given count as empty.

    `blank` names columns that are blank in every row: steps that this rules out are not evaluated.
    """
    worksheet = worksheet_named(manual, name)
    inputs = manual.spec.inputs
    if worksheet.input not in inputs:
        raise ManualError(f"worksheet {name}: its input must be one of: {', '.join(inputs)}")
    table = _input_table(manual, worksheet.input)
    columns, private = table.columns, table.private
    family = {
        child: children.get(child, no_rows(manual, child).lazy())
        for child in children_of(inputs, worksheet.input)
    }
    start = rows.select(ROW, *input_columns(columns)).with_row_index(PARENT)
    plan = Plan(start, start.collect_schema(), provenance=provenance)
    unused = {each: declared for each, declared in columns.items() if each in blank}
    nulls = pl.DataFrame([pl.Series(each, [None], declared.dtype) for each, declared in unused.items()])
    plan.fixed |= nulls.select(input_columns(unused)).to_dict()
    scope = Scope(manual.spec.constants, worksheet.tiers, calls=(name,))
    try:
        for column in columns:
            scope.bind(column, None, Binding(column, column, column in private))
        Compiler(manual, family).add(plan, worksheet.steps, scope)
        outputs = _outputs(manual, name, plan, scope)
    except ManualError as error:
        error.add_note(f"in manual {manual.id}, worksheet {name}")
        raise
    written = worksheet.output.columns if worksheet.output else {}
    private_outputs = {column for column, each in written.items() if scope.is_private(each.value, None)}
    return CompiledWorksheet(plan, scope, outputs, private_outputs)


def _outputs(manual: Manual, name: str, plan: Plan, scope: Scope) -> dict[str, pl.Expr]:
    output = manual.spec.worksheets[name].output
    if output is None:
        return {}
    try:
        return {
            column: plan.put(_OUTPUT + column, scope.compile(plan, each.value, None, column, None, "output"))
            for column, each in output.columns.items()
        }
    except ManualError as error:
        raise WorksheetError(manual.spec, name, output, error) from error


def blank_columns(rows: pl.DataFrame) -> list[str]:
    return [each.name for each in rows if not each.count()]


def no_rows(manual: Manual, name: str) -> pl.DataFrame:
    """An input with no rows, typed as `evaluate` takes it."""
    return _input_table(manual, name).empty().with_columns(pl.lit(None, pl.Int64).alias(ROW))


def _input_table(manual: Manual, name: str) -> Table:
    return with_referred_columns(manual.spec.inputs, name).table(name)


def evaluate(
    manual: Manual,
    name: str,
    rows: pl.DataFrame,
    children: Mapping[str, pl.DataFrame],
    *,
    keep_all: bool = False,
) -> Evaluation:
    """Rate the rows. Those that fail are run again with provenance on, to word their reasons."""
    family = {child: frame.lazy() for child, frame in children.items()}
    compiled = compile_worksheet(manual, name, rows.lazy(), family, blank=blank_columns(rows))
    plan = compiled.plan
    source = manual.spec.worksheets[name].input or ""
    key = manual.spec.inputs[source].id
    named = [binding.column for binding in compiled.scope.bindings.values()] if keep_all else []
    values = list(dict.fromkeys([ROW, key, *named, *(line.column for line in compiled.lines)]))
    for_warnings = [name for each in plan.warnings for name in (each.column, *each.message.meta.root_names())]
    needed = dict.fromkeys(
        [*values, *for_warnings, *(_OUTPUT + column for column in compiled.outputs), FAULT]
    )
    large = max(frame.height for frame in (rows, *children.values())) > _STREAMED_ROWS
    evaluated = collect(plan.frame.select(list(needed)), manual, large=large)

    failed = evaluated[FAULT].is_not_null()
    faults = pl.DataFrame(
        schema={ROW: pl.Int64, "column_name": pl.String, "value": pl.String, "reason": pl.String}
    )
    if failed.any():
        bad = rows.filter(failed)
        again = compile_worksheet(manual, name, bad.lazy(), family, provenance=True, blank=blank_columns(bad))
        faults = collect(again.plan.frame.select(ROW, FAULT), manual).unnest(FAULT)
        evaluated = evaluated.filter(~failed)
    return Evaluation(
        compiled.lines,
        evaluated.select(values),
        evaluated.select(ROW, **compiled.outputs),
        _warnings(plan, evaluated, key, private_id=key in _input_table(manual, source).private),
        faults,
        [*_details(plan.rollups, "", manual, key, faults[ROW])],
        compiled.private_outputs,
    )


def _warnings(plan: Plan, evaluated: pl.DataFrame, key: str, *, private_id: bool) -> pl.DataFrame:
    """Where the id is private, it is left blank and the message cites the row."""
    none = pl.LazyFrame(
        schema={ROW: pl.Int64, "id": pl.String, "check_name": pl.String, "message": pl.String}
    )
    broken = [
        evaluated.lazy()
        .filter(each.column)
        .select(ROW, id=key, check_name=pl.lit(each.name, pl.String), message=each.message)
        for each in plan.warnings
    ]
    found = pl.concat([none, *broken], how="vertical_relaxed")
    if private_id:
        found = found.with_columns(
            id=pl.lit(None, pl.String), message=pl.format("row {}: {}", ROW, "message")
        )
    return found.collect()


def _details(
    rollups: Iterable[RollupPlan], outer: str, manual: Manual, key: str, failed: pl.Series
) -> Iterator[ChildLines]:
    """The lines of the roll-ups over children that stand directly under the prefix `outer`."""
    for rollup in rollups:
        prefix, rows = rollup.prefix, rollup.rows
        in_call = "/" in prefix.removeprefix(outer)[:-1]  # with `take`, so its lines are not the caller's
        if in_call or prefix + ROW not in rows.schema:
            continue
        lines = [
            line for line in rows.lines if line.step.line and "/" not in line.column.removeprefix(prefix)
        ]
        if lines:
            named = [replace(line, column=line.column.removeprefix(prefix)) for line in lines]
            keys = (*rollup.within, *rollup.by)
            columns = {name: prefix + name for name in keys} | (
                {} if rollup.by else {CHILD_ROW: prefix + ROW}
            )
            columns |= {new.column: old.column for new, old in zip(named, lines, strict=True)}
            frame = rows.frame.select(ROW, key, **columns).filter(~pl.col(ROW).is_in(failed.implode()))
            yield ChildLines(rollup.over, rollup.by, keys, named, frame, manual)
        if rollup.by:
            yield from _details((each for each in rows.rollups if each.within), prefix, manual, key, failed)


def collect(frame: pl.LazyFrame, manual: Manual, *, large: bool = False) -> pl.DataFrame:
    try:
        return frame.collect(engine="streaming" if large else "in-memory")
    except pl.exceptions.PolarsError as error:
        cause = str(error).splitlines()[0].partition(": [")[0]  # Polars may go on to list private values
        raise ManualError(f"manual {manual.id}: a formula failed: {cause}") from None
