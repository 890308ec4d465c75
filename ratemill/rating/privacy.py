"""Keep private columns out of what rating tells: which values come from one, and how to name a row."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

import polars as pl

from ratemill.inputs import ROW, Rows
from ratemill.manual import ManualSpec
from ratemill.manual.worksheet_spec import Calculation, Call, Formula, Rollup, WorksheetStep


def cited(rows: Rows, id: str = "id", row: str = ROW) -> pl.Expr:
    """How a message names one of these rows: by its id, or by file and row where the id is private."""
    if rows.table.id in rows.table.private:
        return pl.lit(f"{rows.file} row ") + pl.col(row).cast(pl.String)
    return pl.col(id).cast(pl.String)


def derived_from(columns: Collection[str], spec: ManualSpec, outputs: Mapping[str, str] = {}) -> set[str]:
    """These input columns, and the steps and `outputs` that use one, directly or through other steps.

    It goes by names, across all the manual's worksheets, so it may take in too much but not too little.
    """
    if not columns:
        return set()
    definitions = [(name, _words(formula)) for name, formula in outputs.items()]
    for worksheet in spec.worksheets.values():
        for name, formula in _definitions(worksheet.steps):
            by_tier = (f"{name}_{tier}" for tier in worksheet.tiers)
            definitions += [(each, _words(formula)) for each in (name, *by_tier)]
    found = set(columns)
    while more := {name for name, words in definitions if name not in found and words & found}:
        found |= more
    return found


def _definitions(steps: Sequence[WorksheetStep]) -> Iterator[tuple[str, Formula]]:
    """Each name that the steps define, with each formula that goes into it."""
    for step in steps:
        if isinstance(step, Calculation):
            keys = (step.lookup.match | step.lookup.interpolate).values() if step.lookup else ()
            formulas = (step.formula, step.when, step.otherwise, *keys)
            yield from ((step.name, formula) for formula in formulas if formula)
        elif isinstance(step, Rollup):
            yield from _definitions(step.steps)
            yield from (step.sum | step.product | step.min | step.max).items()
        elif isinstance(step, Call):
            yield from (*step.given.items(), *step.take.items())


def _words(formula: Formula) -> set[str]:
    text = formula if isinstance(formula, str) else " ".join(formula.values())
    return set(re.findall(r"\w+", text.lower()))
