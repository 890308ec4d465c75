"""Rate a filing's worked examples again, and compare with what it prints."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from ratemill import inputs
from ratemill.audit import EXAMPLES
from ratemill.errors import ManualError, suggestion
from ratemill.findings import Finding
from ratemill.manual import Manual, printed
from ratemill.manual.folder import EXAMPLE_FILES
from ratemill.manual.worksheet_spec import referred, with_referred_columns
from ratemill.outcome import Outcome
from ratemill.rating.block import link
from ratemill.rounding import round_half_away
from ratemill.schema import Model
from ratemill.worksheet import evaluate
from ratemill.worksheet.steps import worksheet_named


class Example(Model):
    name: str
    worksheet: str
    row: dict[str, Any]
    """The input row, without its id. Columns of the inputs that it refers to stand here too."""
    children: dict[str, list[dict[str, Any]]] = {}
    printed: dict[str, str]
    """Each step's figure, quoted, as the filing prints it: its decimals set the precision."""
    differs: dict[str, str] = {}
    """Figures known not to reproduce, with the cause. They are warnings, not errors."""


class Examples(Model):
    examples: tuple[Example, ...] = ()


def read_examples(folder: Path) -> dict[str, dict[str, Example]]:
    """By worksheet, and then by file and name."""
    batches: dict[str, dict[str, Example]] = defaultdict(dict)
    for path in (path for pattern in EXAMPLE_FILES for path in sorted(folder.glob(pattern))):
        for example in inputs.load_yaml(path, Examples, ManualError).examples:
            where = f"{path}: {example.name}"
            if where in batches[example.worksheet]:
                raise ManualError(f"{where}: two examples have this name")
            if stray := example.differs.keys() - example.printed.keys():
                raise ManualError(f"{where}: '{min(stray)}' is under `differs` but not under `printed`")
            batches[example.worksheet][where] = example
    return batches


def check_examples(manual: Manual, folder: Path) -> Outcome:
    """Rows of `audit.examples`, with a finding for each figure that differs.

    A figure reproduces if the step's value, rounded half away from zero to the last printed digit, equals it.
    """
    outcome = Outcome()
    records: list[tuple[object, ...]] = []
    for worksheet, batch in read_examples(folder).items():
        for (where, example), (values, fault) in zip(
            batch.items(), _rate(manual, worksheet, batch), strict=True
        ):
            if fault:
                message = f"example '{example.name}' cannot be rated: {fault}"
                outcome.add_finding(Finding("error", None, "example", message, manual=manual.id))
            records += _compare(outcome, manual, example, values, where)
    if records:
        outcome.add(EXAMPLES, pl.DataFrame(records, schema=EXAMPLES.dtypes, orient="row"))
    return outcome


def _rate(
    manual: Manual, worksheet: str, batch: dict[str, Example]
) -> Iterator[tuple[pl.DataFrame, str | None]]:
    """Each example's values, or why it was rejected. They are rated as one block, numbered in order."""
    try:
        source = worksheet_named(manual, worksheet).input or ""
    except ManualError as error:
        raise ManualError(f"{next(iter(batch))}: {error}") from error
    records: dict[str, list[dict[str, str]]] = defaultdict(list)
    for number, (where, example) in enumerate(batch.items()):
        for name, rows in ((source, [example.row]), *example.children.items()):
            records[name] += [_cells(manual, name, row, where, str(number)) for row in rows]
    typed = {name: _typed(manual, name, rows) for name, rows in records.items()}
    block = link(typed.pop(source), typed)
    evaluation = evaluate(manual, worksheet, block.rows.frame, block.child_frames, keep_all=True)
    faults = dict(block.rows.without(evaluation.faults).rejects.select("id", "reason").iter_rows())
    key = pl.col(manual.spec.inputs[source].id).cast(pl.String).str.strip_suffix(".0")
    for row_id in map(str, range(len(batch))):
        yield evaluation.values.filter(key == row_id), faults.get(row_id)


def _cells(manual: Manual, name: str, row: dict[str, Any], where: str, row_id: str) -> dict[str, str]:
    if name not in manual.spec.inputs:
        raise ManualError(f"{where}: unknown input '{name}'{suggestion(name, manual.spec.inputs)}")
    spec = with_referred_columns(manual.spec.inputs, name)
    if unknown := row.keys() - spec.columns.keys():
        raise ManualError(
            f"{where}: {name} has no column '{min(unknown)}'{suggestion(min(unknown), spec.columns)}"
        )
    ids = {each.id: row_id for each in (spec, *referred(manual.spec.inputs, name).values())}
    return {column: str(value) for column, value in row.items() if value is not None} | ids


def _typed(manual: Manual, name: str, rows: list[dict[str, str]]) -> inputs.Rows:
    table = with_referred_columns(manual.spec.inputs, name).table(name)
    return inputs.typed(pl.DataFrame(rows, schema=dict.fromkeys(table.columns, pl.String)), table, name)


def _compare(
    outcome: Outcome, manual: Manual, example: Example, values: pl.DataFrame, where: str
) -> Iterator[tuple[object, ...]]:
    for figure, text in example.printed.items():
        wanted = printed.number(text)
        if figure not in values or wanted is None or not values[figure].dtype.is_numeric():
            raise ManualError(
                f"{where}: '{figure}: {text}' is not a step and a number{suggestion(figure, values.columns)}"
            )
        places = printed.last_place(text)
        computed = (
            values[[figure]].select(round_half_away(pl.first(), places)).item() if len(values) else None
        )
        passed = computed is not None and abs(computed - wanted) < 0.1 ** (places + 1)
        cause = None if passed or computed is None else example.differs.get(figure)
        if not passed and len(values):
            result = "has no value" if computed is None else f"is computed as {computed}"
            message = f"example '{example.name}': {figure} is printed as {text} but {result}"
            finding = Finding("error", None, "example", message, printed=text, manual=manual.id)
            outcome.add_finding(
                replace(finding, severity="warning", message=f"{message}. {cause}") if cause else finding
            )
        yield manual.id, example.name, figure, wanted, computed, passed, cause
