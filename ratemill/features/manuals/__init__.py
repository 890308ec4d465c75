"""From each filing's PDF to its manual's checked tables."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from ratemill.feature import Feature, Step, StepContext
from ratemill.features.manuals import report
from ratemill.formatting import count, first_few
from ratemill.inputs import Settings
from ratemill.ledger import LedgerEntry
from ratemill.manual import manual_folders, read_manual, readable_specs
from ratemill.manual.amendments.inherit import amendment_start, ended
from ratemill.manual.folder import manual_files
from ratemill.manual.model import CELLS, EDITIONS, identifier, stored_name
from ratemill.outcome import Outcome
from ratemill.rating.validation import validate_manual
from ratemill.report.parts import Section


def steps(raw: Path) -> Iterator[Step]:
    specs = readable_specs(raw)
    for folder in manual_folders(raw):
        own, amended_on = specs.get(folder.name), amendment_start(folder.name, specs.values())
        yield Step(
            key=f"manuals/{identifier(folder.name)}",
            description=f"The tables of {folder.name}, read from its filing and checked.",
            compute=partial(read_and_validate, amended_on=amended_on),
            folder=f"manuals/{folder.name}",
            settings=None,
            uses=(stored_name(own.base_name, "*"),) if own and own.base_name else (),
            given=str(amended_on or ""),
            outputs=(EDITIONS, CELLS, stored_name(folder.name, "*")),
            kinds=("pdf", "greatexpectations"),
        )


def read_and_validate(context: StepContext[Settings], amended_on: date | None = None) -> Outcome:
    folder = context.folder.path
    manual = read_manual(folder, context.cache)
    manual = replace(manual, spec=ended(manual.spec, amended_on))
    sizes = f"{count(len(manual.tables), 'table')}, {count(manual.cells.height, 'cell')}"
    outcome = Outcome()
    manual.store(outcome)
    outcome.ledger += [
        LedgerEntry(file=f"manuals/{folder.name}/{file}", part="file", status="used")
        for file in manual_files(folder, manual.spec)
        if file not in manual.unread_filings
    ]
    outcome.ledger += [
        LedgerEntry(file=f"manuals/{folder.name}/{file}", part="file", status="not_read", detail=why)
        for file, why in manual.unread_filings.items()
    ]
    if doubted := [each.name for each in manual.doubted if any(each.findings())]:
        sizes += f"; the reader has doubts about {first_few(doubted, 5)}"
    if manual.spec.amends:
        sizes += f"; it amends {manual.spec.base_name}"
    outcome.notes.append(f"{folder.name}: {sizes}.")
    outcome.merge(validate_manual(manual, folder, context.files and context.files / "data_docs"))
    return outcome


FEATURE = Feature(
    steps=steps,
    sections=[Section("Sources", draw) for draw in (report.editions, report.examples, report.errata)],
    main_tables=(CELLS, EDITIONS),
)
