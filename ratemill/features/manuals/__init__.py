"""From each filing's PDF to its manual's checked tables."""

from collections.abc import Iterator
from pathlib import Path

from ratemill.feature import Feature, Step, StepContext
from ratemill.features.manuals import report
from ratemill.formatting import count, first_few
from ratemill.inputs import Settings
from ratemill.ledger import LedgerEntry
from ratemill.manual import manual_folders, read_manual
from ratemill.manual.folder import manual_files
from ratemill.manual.model import CELLS, EDITIONS, identifier, stored_name
from ratemill.outcome import Outcome
from ratemill.rating.validation import validate_manual
from ratemill.report.parts import Section


def steps(raw: Path) -> Iterator[Step]:
    for folder in manual_folders(raw):
        yield Step(
            key=f"manuals/{identifier(folder.name)}",
            description=f"The tables of {folder.name}, read from its filing and checked.",
            compute=read_and_validate,
            folder=f"manuals/{folder.name}",
            settings=None,
            outputs=(EDITIONS, CELLS, stored_name(folder.name, "*")),
            kinds=("pdf", "greatexpectations"),
        )


def read_and_validate(context: StepContext[Settings]) -> Outcome:
    folder = context.folder.path
    manual = read_manual(folder, context.cache)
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
    outcome.notes.append(f"{folder.name}: {sizes}.")
    outcome.merge(validate_manual(manual, folder, context.files and context.files / "data_docs"))
    return outcome


FEATURE = Feature(
    steps=steps,
    sections=[Section("Sources", draw) for draw in (report.editions, report.examples, report.errata)],
    main_tables=(CELLS, EDITIONS),
)
