"""The experience studies: one asset for each folder of inputs."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from ratemill import studies
from ratemill.assets.step import Run, Step
from ratemill.errors import RatemillError
from ratemill.manual import load_spec, manual_folders
from ratemill.manual.model import identifier
from ratemill.outcome import Outcome
from ratemill.studies.sources import USUAL_TABLES

LINES = ("disability", "life", "experience")
"""A manual of one of these lines can be a basis, whatever its tables are called."""


def steps(raw: Path) -> Iterator[Step]:
    needs = []
    for folder in manual_folders(raw):
        with suppress(RatemillError):  # the manual's own step reports it, and nothing is published
            spec = load_spec(folder)
            if spec.line in LINES or USUAL_TABLES & spec.tables.keys():
                needs.append(f"manuals/{identifier(folder.name)}")
    work = {
        "disability": (
            studies.study_disability,
            "LTD incidence, termination and reserves, from lives and claims.",
        ),
        "ltd_grouped": (studies.study_ltd_grouped, "LTD incidence and claim runout, from totals by quarter."),
        "life": (studies.study_life, "Group life A/E by count and volume, gross and net of reinsurance."),
        "experience": (studies.study_general, "Exposure and A/E of any census with entry, exit and status."),
    }
    for name, (study, description) in work.items():
        yield Step(
            key=f"studies/{name}",
            description=description,
            compute=partial(compute, study, name),
            reads=(f"{name}/**/*",),
            needs=tuple(needs),
            dated=True,
        )


def compute(study: Callable[..., Outcome], name: str, run: Run) -> Outcome:
    return study(run.raw / name, run.manuals(), run.as_of, run.shards)
