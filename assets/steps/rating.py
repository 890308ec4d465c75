"""One asset for each line of business that has a manual with worksheets."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ratemill.assets.step import Run, Step
from ratemill.errors import RatemillError
from ratemill.inputs import Settings, load_settings
from ratemill.manual import load_spec, manual_folders
from ratemill.manual.model import identifier
from ratemill.outcome import Outcome
from ratemill.rating.line import rate_line


def steps(raw: Path) -> Iterator[Step]:
    lines: dict[str, list[str]] = {}
    for folder in manual_folders(raw):
        try:
            spec = load_spec(folder)
        except RatemillError:
            continue  # the manual's own step reports this, and nothing is published
        if any(worksheet.output for worksheet in spec.worksheets.values()):
            lines.setdefault(spec.line, []).append(f"manuals/{identifier(folder.name)}")
    for line, manuals in lines.items():
        yield Step(
            key=f"rating/{line}",
            description=f"Every group in {line}/, rated under the edition in force on its date.",
            compute=partial(rates, line),
            reads=(f"{line}/*",),
            needs=tuple(manuals),
        )


def rates(line: str, run: Run) -> Outcome:
    folder = run.raw / line
    return rate_line(folder, run.manuals(line), load_settings(folder, Settings), run.shards)
