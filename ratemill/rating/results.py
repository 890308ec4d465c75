"""The tables in which a worksheet's results are stored."""

from collections.abc import Sequence

import polars as pl

from ratemill import sql
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import Output
from ratemill.outcome import Outcome
from ratemill.schema import Table, View, column, kind_of, literal, quoted
from ratemill.worksheet import Evaluation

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


def _output(manual: Manual, worksheet: str) -> Output:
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

    columns = {
        each.column: column(
            kind_of(evaluation.values.schema[each.column]),
            f"Line {each.step.line}: {each.step.title}" + (f", {each.tier}." if each.tier else "."),
        )
        for each in evaluation.lines
    }
    description = f"The numbered lines of the {worksheet} worksheet, a column each."
    wide = Table(name=f"{line}.{worksheet}_lines", description=description, columns=lead | columns)
    outcome.add(wide, evaluation.values.filter(kept).with_columns(manual=pl.lit(manual.id)))
    steps = [
        (manual.id, worksheet, position, each.step.line, each.step.title, each.tier, each.column)
        for position, each in enumerate(evaluation.lines, 1)
    ]
    outcome.add(STEPS, pl.DataFrame(steps, schema=STEPS.dtypes, orient="row"))


def finish(outcome: Outcome, editions: Sequence[Manual], worksheet: str) -> int:
    """Add the long view and the summary line, once all editions are in. Returns the rows rated."""
    manual = next(edition for edition in reversed(editions) if worksheet in edition.spec.worksheets)
    line, output = manual.spec.line, _output(manual, worksheet)
    wide = outcome.tables[f"{line}.{worksheet}_lines"]
    if any(each.dtype.is_float() for each in wide.columns.values()):
        outcome.views.append(_long_view(f"{line}.{worksheet}_worksheet", wide, worksheet))

    name = f"{line}.{output.table}"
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
    return rated


def _long_view(name: str, wide: Table, worksheet: str) -> View:
    key = next(iter(wide.columns))
    numbers = [each for each, declared in wide.columns.items() if declared.dtype.is_float() and each != key]
    query = sql.template("worksheet").format(
        id=quoted(key),
        wide=quoted(wide.name),
        columns=", ".join(map(quoted, numbers)),
        worksheet=literal(worksheet),
    )
    columns = {key: wide.columns[key], **_LINE, "value": column("number", "The line's value.")}
    columns["position"] = STEPS.columns["position"]
    return View(
        name=name, description=f"The {worksheet} worksheet, line by line.", columns=columns, query=query
    )
