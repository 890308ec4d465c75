"""Validate a manual: its worksheets compile, its tables pass their checks, and its examples reproduce."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from pathlib import Path

import polars as pl

from ratemill.errors import ManualError
from ratemill.expectations.spec import DeclarationError
from ratemill.manual import Manual
from ratemill.manual.check_spec import Expect
from ratemill.manual.checks import check
from ratemill.manual.definition import in_manual
from ratemill.manual.mistakes import Location
from ratemill.manual.walk import walk
from ratemill.manual.worksheet_spec import Call, agreements
from ratemill.outcome import Outcome
from ratemill.rating.examples import check_examples, read_examples
from ratemill.worksheet.evaluate import compile_worksheet, no_rows
from ratemill.worksheet.mistakes import WorksheetError


def validate_manual(manual: Manual, folder: Path, docs: Path | None = None) -> Outcome:
    """The findings and examples of a manual read from `folder`. With `docs`, Data Docs are written there."""
    _refuse_mistaken_agreements(manual, folder)
    if faults := list(_expectation_mistakes(manual, folder)):
        raise ManualError("\n".join(faults))
    try:  # the examples compile their own worksheets
        _refuse_mistakes(manual, folder, skip=read_examples(folder))
        outcome, examples = Outcome(), check_examples(manual, folder)
    except ManualError:
        _refuse_mistakes(manual, folder)
        raise
    outcome.add_finding(*check(manual, docs))
    outcome.merge(examples)
    return outcome


def _refuse_mistaken_agreements(manual: Manual, folder: Path) -> None:
    for name in manual.spec.inputs:
        try:
            agreements(manual.spec.inputs, name)
        except ManualError as error:
            raise ManualError(f"{in_manual(folder, ('inputs', name, 'agrees'))}: {error}") from error


def _expectation_mistakes(manual: Manual, folder: Path) -> Iterator[str]:
    """These are not sought when the YAML loads, since only the library knows its arguments."""
    for at, make in _declared_expectations(manual):
        try:
            make()
        except DeclarationError as error:
            yield f"{in_manual(folder, (*at, *error.at))}: {at[0]}.{at[1]}.checks: {error}"


def _declared_expectations(manual: Manual) -> Iterator[tuple[Location, Callable[[], object]]]:
    """Each one's place, and what makes it. The library is slow to import, so that waits for the first."""
    for name, table in manual.spec.tables.items():
        for number, each in enumerate(table.checks):
            if isinstance(each, Expect):
                from ratemill.expectations.built_in import built_in

                yield ("tables", name, "checks", number), partial(built_in, each, manual.tables[name].schema)
    for name, spec in manual.spec.inputs.items():
        for number, own in enumerate(spec.checks):
            from ratemill.inputs.checks.expected import InputExpectation

            yield ("inputs", name, "checks", number), partial(InputExpectation.of, own, spec.table(name))


def _refuse_mistakes(manual: Manual, folder: Path, skip: Collection[str] = ()) -> None:
    if faults := list(dict.fromkeys(_worksheet_mistakes(manual, folder, skip))):
        raise ManualError("\n".join(faults))


def _worksheet_mistakes(manual: Manual, folder: Path, skip: Collection[str]) -> Iterator[str]:
    """The first mistake of each worksheet. One without an input is compiled where it is called."""
    worksheets = manual.spec.worksheets
    called = {
        step.call for each in worksheets.values() for _, step in walk(each.steps) if isinstance(step, Call)
    }
    for name, worksheet in worksheets.items():
        if name in skip or (worksheet.input is None and name in called and worksheet.output is None):
            continue
        source = worksheet.input or ""
        known = source in manual.spec.inputs
        try:
            compile_worksheet(manual, name, no_rows(manual, source).lazy() if known else pl.LazyFrame(), {})
        except WorksheetError as error:
            yield f"{in_manual(folder, ('worksheets', *error.location))}: {error}"
        except ManualError as error:
            yield f"{in_manual(folder, ('worksheets', name, 'input'))}: {error}"
