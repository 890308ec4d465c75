"""Rate a filing's worked examples again, and compare with what it prints."""

from pathlib import Path
from typing import Any

import polars as pl

from ratemill import inputs
from ratemill.audit import EXAMPLES
from ratemill.errors import ManualError, suggestion
from ratemill.manual import Manual, printed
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
    """The input row. Its id may be left out."""
    children: dict[str, list[dict[str, Any]]] = {}
    printed: dict[str, str]
    """Each step's figure, quoted, as the filing prints it: its decimals set the precision."""
    differs: dict[str, str] = {}
    """Figures known not to reproduce, with the cause. They are warnings, not errors."""


class Examples(Model):
    examples: tuple[Example, ...] = ()


def check_examples(manual: Manual, folder: Path) -> Outcome:
    outcome = Outcome()
    for path in [*folder.glob("examples.yaml"), *sorted(folder.glob("examples/*.yaml"))]:
        for example in inputs.load_yaml(path, Examples, ManualError).examples:
            _check(outcome, manual, example, f"{path}: {example.name}")
    return outcome


def _check(outcome: Outcome, manual: Manual, example: Example, where: str) -> None:
    def typed(name: str, records: list[dict[str, Any]]) -> inputs.Rows:
        if name not in manual.spec.inputs:
            raise ManualError(f"{where}: unknown input '{name}'{suggestion(name, manual.spec.inputs)}")
        spec = manual.spec.inputs[name]
        cells = [{spec.id: "example"} | {key: str(value) for key, value in each.items()} for each in records]
        return inputs.typed(
            pl.DataFrame(cells, infer_schema_length=None), spec.table(name), f"{where}: {name}"
        )

    source = worksheet_named(manual, example.worksheet).input or ""
    block = link(
        typed(source, [example.row]), {name: typed(name, each) for name, each in example.children.items()}
    )
    children = {name: child.frame for name, child in block.children.items()}
    evaluation = evaluate(manual, example.worksheet, block.rows.frame, children, keep_all=True)
    for reason in block.rows.without(evaluation.faults).rejects["reason"]:
        outcome.find(
            "error",
            f"example '{example.name}' cannot be rated: {reason}",
            manual=manual.id,
            check_name="example",
        )
    values = evaluation.values
    for figure, text in example.printed.items():
        wanted = printed.number(text)
        if figure not in values or wanted is None:
            raise ManualError(
                f"{where}: '{figure}: {text}' is not a step and a number{suggestion(figure, values.columns)}"
            )
        places = sum(map(str.isdigit, text.partition(".")[2])) + 2 * ("%" in text)
        computed = values.select(round_half_away(pl.col(figure), places)).item() if values.height else None
        passed = computed is not None and abs(computed - wanted) < 0.1 ** (places + 1)
        cause = None if passed else example.differs.get(figure)
        record = (manual.id, example.name, figure, wanted, computed, passed, cause)
        outcome.add(EXAMPLES, pl.DataFrame([record], schema=EXAMPLES.dtypes, orient="row"))
        if not passed and values.height:
            message = f"example '{example.name}': {figure} is printed as {text} but works out to {computed}"
            severity, message = ("warning", f"{message}. {cause}") if cause else ("error", message)
            outcome.find(severity, message, manual=manual.id, printed=text, check_name="example")
