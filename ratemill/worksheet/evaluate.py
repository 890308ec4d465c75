"""Run a worksheet over a block of rows."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from ratemill.errors import ManualError
from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.worksheet.plan import FAULT, Line, Plan
from ratemill.worksheet.scope import Binding, Scope
from ratemill.worksheet.steps import PARENT, Compiler, input_columns, worksheet_named

_OUTPUT = "#output/"


@dataclass(frozen=True)
class Compiled:
    plan: Plan
    scope: Scope
    outputs: dict[str, pl.Expr]

    @property
    def lines(self) -> list[Line]:
        """The worksheet's own numbered lines."""
        return [line for line in self.plan.lines if line.step.line and "/" not in line.column]


@dataclass(frozen=True)
class Evaluation:
    """Every frame starts with `ROW`, and the first three hold the same rows: those that were rated."""

    lines: list[Line]
    values: pl.DataFrame
    """The id and the numbered lines; with `keep_all`, every input and step."""
    results: pl.DataFrame
    """The output columns."""
    warnings: pl.DataFrame
    """id, check_name and message, for each warning rule that a rated row breaks."""
    faults: pl.DataFrame
    """column_name, value and reason, for each row that could not be rated."""


def compile_worksheet(
    manual: Manual,
    name: str,
    rows: pl.LazyFrame,
    children: Mapping[str, pl.LazyFrame],
    *,
    provenance: bool = False,
) -> Compiled:
    """The worksheet as one plan over typed rows of its input. Child inputs not given count as empty."""
    worksheet = worksheet_named(manual, name)
    inputs = manual.spec.inputs
    if worksheet.input not in inputs:
        raise ManualError(f"worksheet {name}: its input must be one of: {', '.join(inputs)}")
    columns = inputs[worksheet.input].columns
    family = {
        child: children.get(child, no_rows(manual, child).lazy())
        for child, spec in inputs.items()
        if spec.parent == worksheet.input
    }
    plan = Plan(rows.select(ROW, *input_columns(columns)).with_row_index(PARENT), provenance=provenance)
    scope = Scope(manual.spec.constants, worksheet.tiers, calls=(name,))
    try:
        for column in columns:
            scope.bind(column, None, Binding(column, column))
        Compiler(manual, family).add(plan, worksheet.steps, scope)
        declared = worksheet.output.columns if worksheet.output else {}
        outputs = {
            column: plan.put(_OUTPUT + column, scope.compile(each.value, None))
            for column, each in declared.items()
        }
    except ManualError as error:
        error.add_note(f"in manual {manual.id}, worksheet {name}")
        raise
    return Compiled(plan, scope, outputs)


def no_rows(manual: Manual, name: str) -> pl.DataFrame:
    return manual.spec.inputs[name].table(name).empty().with_columns(pl.lit(None, pl.Int64).alias(ROW))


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
    compiled = compile_worksheet(manual, name, rows.lazy(), family)
    plan = compiled.plan
    key = manual.spec.inputs[manual.spec.worksheets[name].input or ""].id
    shown = [binding.column for binding in compiled.scope.bindings.values()] if keep_all else []
    values = list(dict.fromkeys([ROW, key, *shown, *(line.column for line in compiled.lines)]))
    cautioned = [name for each in plan.cautions for name in (each.column, *each.message.meta.root_names())]
    needed = dict.fromkeys([*values, *cautioned, *(_OUTPUT + column for column in compiled.outputs), FAULT])
    worked = collect(plan.frame.select(list(needed)), manual)

    failed = worked[FAULT].is_not_null()
    faults = pl.DataFrame(
        schema={ROW: pl.Int64, "column_name": pl.String, "value": pl.String, "reason": pl.String}
    )
    if failed.any():
        again = compile_worksheet(manual, name, rows.filter(failed).lazy(), family, provenance=True)
        faults = collect(again.plan.frame.select(ROW, FAULT), manual).unnest(FAULT)
        worked = worked.filter(~failed)
    warnings = [
        worked.lazy()
        .filter(each.column)
        .select(ROW, id=key, check_name=pl.lit(each.name, pl.String), message=each.message)
        .collect()
        for each in plan.cautions
    ]
    none = pl.DataFrame(
        schema={ROW: pl.Int64, "id": pl.String, "check_name": pl.String, "message": pl.String}
    )
    results = worked.select(ROW, **compiled.outputs)
    return Evaluation(
        compiled.lines,
        worked.select(values),
        results,
        pl.concat([none, *warnings], how="vertical_relaxed"),
        faults,
    )


def collect(frame: pl.LazyFrame, manual: Manual) -> pl.DataFrame:
    try:
        return frame.collect(engine="in-memory")
    except pl.exceptions.PolarsError as error:
        raise ManualError(f"manual {manual.id}: a formula failed: {str(error).splitlines()[0]}") from error
