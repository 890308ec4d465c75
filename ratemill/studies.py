"""Actual against expected studies, on one exposure engine.

Each `study_` function of a folder reads its files and settings, and returns the tables to publish.
`study_census` studies a Polars frame.
"""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from ratemill.features import disability, general_study, life, ltd_grouped
from ratemill.features.general_study.census import study_census
from ratemill.features.general_study.settings import GeneralStudy
from ratemill.manual import Manual
from ratemill.outcome import Outcome
from ratemill.shards import Shards

__all__ = [
    "GeneralStudy",
    "study_census",
    "study_disability",
    "study_general",
    "study_life",
    "study_ltd_grouped",
]


def study_disability(folder: Path, manuals: Sequence[Manual], as_of: date, shards: Shards) -> Outcome:
    """Incidence, termination and reserves from the `lives` and `claims` in a folder."""
    return disability.STEP.run_alone(folder, as_of, manuals, shards)


def study_ltd_grouped(
    folder: Path, manuals: Sequence[Manual], as_of: date, shards: Shards | None = None
) -> Outcome:
    """Incidence from the folder's `incidence`, and loss ratios from its `runout`. Neither needs `shards`."""
    return ltd_grouped.STEP.run_alone(folder, as_of, manuals, shards)


def study_life(folder: Path, manuals: Sequence[Manual], as_of: date, shards: Shards) -> Outcome:
    """A study of the folder's `lives`, and another of its `grouped` totals. Either may be absent."""
    return life.STEP.run_alone(folder, as_of, manuals, shards)


def study_general(folder: Path, manuals: Sequence[Manual], as_of: date, shards: Shards) -> Outcome:
    """Every study that the folder's settings name; without settings, all exits by policy year."""
    return general_study.STEP.run_alone(folder, as_of, manuals, shards)
