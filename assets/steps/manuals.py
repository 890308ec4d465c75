"""From each filing's PDF to its manual's checked tables."""

from collections.abc import Iterator
from functools import partial
from glob import escape
from pathlib import Path

from ratemill.assets.step import Run, Step
from ratemill.manual import manual_folders, read_manual
from ratemill.manual.model import identifier
from ratemill.outcome import Outcome
from ratemill.rating.proof import prove


def steps(raw: Path) -> Iterator[Step]:
    for folder in manual_folders(raw):
        yield Step(
            key=f"manuals/{identifier(folder.name)}",
            description=f"The tables of {folder.name}, read from its filing and checked.",
            compute=partial(manual, folder.name),
            reads=(f"manuals/{escape(folder.name)}/**/*",),
            kinds=("pdf", "greatexpectations"),
        )


def manual(name: str, run: Run) -> Outcome:
    folder = run.raw / "manuals" / name
    read = read_manual(folder, run.cache)
    outcome = Outcome(notes=[f"{name}: {len(read.tables)} tables, {read.cells.height:,} cells."])
    read.store(outcome)
    outcome.merge(prove(read, folder, run.files / "data_docs"))
    return outcome
