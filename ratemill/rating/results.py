"""The tables in which a worksheet's results are stored."""

from collections import Counter
from collections.abc import Sequence

import polars as pl

from ratemill import sql
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import OutputSpec
from ratemill.outcome import Outcome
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
    columns={
        "manual": _MANUAL,
        "worksheet": column("text", "The worksheet's name."),
        "position": column("integer", "The line's place in the worksheet."),
        **_LINE,
        "column_name": column("text", "The column of the worksheet's wide table that holds the line."),
    },
)


def _output(manual: Manual, worksheet: str) -> OutputSpec:
    output = manual.spec.worksheets[worksheet].output
    assert output is not None
    return output


def add(outcome: Outcome, manual: Manual, worksheet: str, evaluation: Evaluation, kept: pl.Expr) -> None:
    """Add one edition's results, and its lines in wide form."""
    spec, output, line = manual.spec.worksheets[worksheet], _output(manual, worksheet), manual.spec.line
    source = manual.spec.inputs[spec.input or ""]
    lead = {source.id: source.columns[source.id], "manual": _MANUAL}
    dtypes = evaluation.results.schema
    columns = {name: column(kind_of(dtypes[name]), each.description) for name, each in output.columns.items()}
    results = evaluation.results.with_columns(evaluation.values[source.id], manual=pl.lit(manual.id))
    outcome.add(
        Table(name=f"{line}.{output.table}", description=spec.description, columns=lead | columns),
        results.filter(kept),
    )

    _add_lines(outcome, manual, worksheet, lead, evaluation.lines, evaluation.values.filter(kept))
    seen: Counter[str] = Counter()
    for detail in evaluation.details:
        seen[detail.child] += 1
        name = f"{worksheet}_{detail.child.removeprefix(f'{worksheet}_')}"
        name += f"_{seen[detail.child]}" if seen[detail.child] > 1 else ""
        row = {CHILD_ROW: column("integer", f"Row of the {detail.child} file.")}
        _add_lines(outcome, manual, name, lead | row, detail.lines, detail.values.filter(kept))


def _add_lines(
    outcome: Outcome,
    manual: Manual,
    name: str,
    lead: dict[str, Column],
    lines: list[WorksheetLine],
    values: pl.DataFrame,
) -> None:
    """A wide table, and the rows of `manual.steps` that label its columns."""
    columns = {
        each.column: column(
            kind_of(values.schema[each.column]),
            f"Line {each.step.line}: {each.step.title}" + (f", {each.tier}." if each.tier else "."),
        )
        for each in lines
    }
    if not columns:
        return
    description = f"The numbered lines of the {name} worksheet, a column each."
    wide = Table(name=f"{manual.spec.line}.{name}_lines", description=description, columns=lead | columns)
    outcome.add(wide, values.with_columns(manual=pl.lit(manual.id)))
    steps = [
        (manual.id, name, position, each.step.line, each.step.title, each.tier, each.column)
        for position, each in enumerate(lines, 1)
    ]
    outcome.add(STEPS, pl.DataFrame(steps, schema=STEPS.dtypes, orient="row"))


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
            outcome.views.append(_long_view(f"{line}.{worksheet}_worksheet", wide, worksheet, numbers))


def summarise(outcome: Outcome, editions: Sequence[Manual], worksheet: str) -> None:
    """Add the summary line and the metrics, once all editions and shards are in."""
    manual = next(edition for edition in reversed(editions) if worksheet in edition.spec.worksheets)
    line, output = manual.spec.line, _output(manual, worksheet)
    name = f"{line}.{output.table}"
    if name not in outcome.tables:
        return
    results = outcome.scan(name)
    rated: int = results.select(pl.len()).collect().item()
    note = f"{name}: {rated:,} rated"
    if output.premium:
        premium = pl.col(output.premium)
        total = outcome.metrics[f"{output.table} premium"] = results.select(premium.sum()).collect().item()
        note += f", annual premium ${total:,.0f}"
    if output.premium and output.current_premium:
        current = pl.col(output.current_premium)
        new, old = results.filter(current > 0).select(premium.sum(), current.sum()).collect().row(0)
        if old:
            outcome.metrics[f"{output.table} rate change"] = new / old - 1
            note += f", {new / old - 1:+.1%} on current rates"
    outcome.notes.append(note + ".")


def _long_view(name: str, wide: Table, worksheet: str, numbers: list[str]) -> View:
    keys = [each for each in (next(iter(wide.columns)), CHILD_ROW) if each in wide.columns]
    query = sql.template("worksheet").format(
        keys=", ".join(f"lines.{quoted(key)}" for key in keys),
        wide=quoted(wide.name),
        columns=", ".join(map(quoted, numbers)),
        worksheet=literal(worksheet),
    )
    columns = {key: wide.columns[key] for key in keys} | _LINE
    columns |= {"value": column("number", "The line's value."), "position": STEPS.columns["position"]}
    return View(
        name=name, description=f"The {worksheet} worksheet, line by line.", columns=columns, query=query
    )
