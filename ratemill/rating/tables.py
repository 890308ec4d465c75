"""The tables in which a worksheet's results are stored."""

from collections import Counter
from collections.abc import Iterable

import polars as pl

from ratemill import sql
from ratemill.manual.worksheet_spec import children_of
from ratemill.outcome import Outcome
from ratemill.rating.results import RatedResult
from ratemill.schema import Column, Table, View, column, kind_of, literal, quoted
from ratemill.worksheet.evaluate import CHILD_ROW, Evaluation
from ratemill.worksheet.plan import WorksheetLine

_MANUAL = column("text", "The manual, and so the edition, that rated the row.")
_LINE = {
    "line": column("text", "The filing's line number, such as 1a."),
    "label": column("text", "The line's title."),
    "tier": column("text", "The tier; blank where one value serves all.", optional=True),
}

STEPS = Table(
    name="manual.steps",
    description="The numbered lines of each worksheet that was run.",
    key=("manual", "worksheet", "position"),
    columns={
        "manual": _MANUAL,
        "worksheet": column("text", "The worksheet's name."),
        "position": column("integer", "The line's place in the worksheet."),
        **_LINE,
        "column_name": column("text", "The column of the worksheet's wide table that holds the line."),
    },
)


def table_names(result: RatedResult) -> list[str]:
    """The tables and views that a worksheet may make. Those of its roll-ups are given as patterns."""
    stems = [f"{result.spec.line}.{result.worksheet}"]
    if children_of(result.spec.inputs, result.input):
        stems.append(f"{stems[0]}_*")
    return [result.table, *(f"{stem}_{form}" for stem in stems for form in ("lines", "worksheet"))]


def result_key(table: str, results: Iterable[RatedResult], unique: tuple[str, ...]) -> tuple[str, ...]:
    """The input's unique columns, if every edition copies them to the table and one worksheet fills it."""
    writers = [result for result in results if result.table == table]
    copied = all(result.copies(name) for result in writers for name in unique)
    return unique if copied and len({result.worksheet for result in writers}) == 1 else ()


def add_results(
    outcome: Outcome, result: RatedResult, evaluation: Evaluation, kept: pl.Expr, key: tuple[str, ...]
) -> None:
    """Add one edition's output columns, for the rows that are `kept`."""
    dtypes = evaluation.results.schema
    columns = _leading_columns(result) | {
        name: column(kind_of(dtypes[name]), each.description, private=name in evaluation.private_outputs)
        for name, each in result.output.columns.items()
    }
    description = result.spec.worksheets[result.worksheet].description
    rows = evaluation.results.with_columns(evaluation.values[result.id], manual=pl.lit(result.manual))
    outcome.add(
        Table(name=result.table, description=description, columns=columns, key=key), rows.filter(kept)
    )


def add_lines(
    outcome: Outcome, result: RatedResult, evaluation: Evaluation, kept: pl.Expr, *, ids_are_unique: bool
) -> None:
    """Add one edition's numbered lines as a wide table, and another for those of each roll-up."""

    def add(name: str, leading: dict[str, Column], lines: list[WorksheetLine], values: pl.DataFrame) -> None:
        if not lines:
            return
        wide = Table(
            name=f"{result.spec.line}.{name}_lines",
            description=f"The numbered lines of the {name} worksheet, a column each.",
            columns=leading | {each.column: _line_column(each, values) for each in lines},
            key=tuple(each for each in leading if each != "manual") if ids_are_unique else (),
        )
        outcome.add(wide, values.filter(kept).with_columns(manual=pl.lit(result.manual)))
        outcome.add(STEPS, _steps(result.manual, name, lines))

    worksheet, leading = result.worksheet, _leading_columns(result)
    add(worksheet, leading, evaluation.lines, evaluation.values)
    seen: Counter[str] = Counter()
    for detail in evaluation.details:
        name = f"{worksheet}_{detail.child.removeprefix(f'{worksheet}_')}"
        name += f"_by_{'_'.join(detail.by)}" if detail.by else ""
        seen[name] += 1
        name += f"_{seen[name]}" if seen[name] > 1 else ""
        keys = {key: result.spec.inputs[detail.child].columns[key] for key in detail.keys}
        if not detail.by:
            keys[CHILD_ROW] = column("integer", f"Row of the {detail.child} file.")
        add(name, leading | keys, detail.lines, detail.values)


def _leading_columns(result: RatedResult) -> dict[str, Column]:
    return {result.id: result.input_spec.columns[result.id], "manual": _MANUAL}


def _line_column(line: WorksheetLine, values: pl.DataFrame) -> Column:
    description = f"Line {line.step.line}: {line.step.title}" + (f", {line.tier}." if line.tier else ".")
    return column(kind_of(values.schema[line.column]), description, private=line.private)


def _steps(manual: str, worksheet: str, lines: list[WorksheetLine]) -> pl.DataFrame:
    """The rows of `manual.steps` that label a wide table's columns."""
    rows = [
        (manual, worksheet, position, each.step.line, each.step.title, each.tier, each.column)
        for position, each in enumerate(lines, 1)
    ]
    return pl.DataFrame(rows, schema=STEPS.dtypes, orient="row")


def add_long_views(outcome: Outcome, line: str) -> None:
    """Once all editions and shards are in: a view, with a row for each line, of every wide table."""
    if STEPS.name not in outcome.tables:
        return
    steps = outcome.scan(STEPS.name).unique(maintain_order=True).collect()
    outcome.frames[STEPS.name], outcome.files[STEPS.name] = [steps.lazy()], []
    for worksheet in steps["worksheet"].unique(maintain_order=True):
        wide = outcome.tables[f"{line}.{worksheet}_lines"]
        lines = steps.filter(worksheet=worksheet)["column_name"].unique(maintain_order=True)
        if numbers := [each for each in lines if wide.columns[each].dtype.is_float()]:
            keys = [each for each in wide.columns if each not in ("manual", *lines)]
            outcome.views.append(_long_view(f"{line}.{worksheet}_worksheet", wide, worksheet, keys, numbers))


def _long_view(name: str, wide: Table, worksheet: str, keys: list[str], numbers: list[str]) -> View:
    """A key that has the name of one of the view's own columns, such as `tier`, becomes `tier_key`."""
    named = {key: f"{key}_key" if key in (*_LINE, "value", "position") else key for key in keys}
    query = sql.template("worksheet").format(
        keys=", ".join(f"lines.{quoted(key)} AS {quoted(named[key])}" for key in keys),
        wide=quoted(wide.name),
        columns=", ".join(map(quoted, numbers)),
        worksheet=literal(worksheet),
    )
    columns = {named[key]: wide.columns[key] for key in keys} | _LINE
    private = not wide.private.isdisjoint(numbers)
    columns |= {
        "value": column("number", "The line's value.", private=private),
        "position": STEPS.columns["position"],
    }
    key = (*(named[each] for each in wide.key), "position") if wide.key else ()
    description = f"The {worksheet} worksheet, line by line."
    return View(name=name, description=description, columns=columns, key=key, query=query)
