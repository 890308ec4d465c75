"""Run a manual's worksheet on rows that are not a rated block."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ratemill.errors import ManualError
from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.worksheet import evaluate


@dataclass(frozen=True)
class Worked:
    """Each frame has `ROW`."""

    values: pl.DataFrame
    """The manual and the steps asked for, for the rows that could be worked."""
    faults: pl.DataFrame
    warnings: pl.DataFrame


def offering(manuals: Sequence[Manual], worksheet: str) -> list[Manual]:
    """The manuals that have a worksheet, oldest first."""
    found = (manual for manual in manuals if worksheet in manual.spec.worksheets)
    return sorted(found, key=lambda manual: manual.spec.effective.start)


def work(
    editions: Sequence[Manual],
    worksheet: str,
    rows: pl.DataFrame,
    *,
    date: str,
    steps: Sequence[str],
    optional: Sequence[str] = (),
) -> Worked:
    """Work each row under the last edition to start by its date, or else under the first edition."""
    place = pl.sum_horizontal(
        pl.lit(0), *(pl.col(date) >= each.spec.effective.start for each in editions[1:])
    )
    rows = rows.with_columns(place.alias("#edition"))
    values, faults, warnings = [], [], []
    for at, manual in enumerate(editions):
        source = manual.spec.inputs[manual.spec.worksheets[worksheet].input or ""]
        given = rows.filter(pl.col("#edition") == at).with_columns(
            (pl.col(name) if name in rows else pl.lit(None)).cast(declared.dtype).alias(name)
            for name, declared in source.columns.items()
        )
        evaluation = evaluate(manual, worksheet, given, {}, keep_all=True)
        if missing := [name for name in steps if name not in evaluation.values]:
            raise ManualError(f"manual {manual.id}: worksheet {worksheet} needs a step named {missing[0]}")
        shown = [*steps, *(name for name in optional if name in evaluation.values)]
        values.append(evaluation.values.select(ROW, *shown, manual=pl.lit(manual.id)))
        faults.append(evaluation.faults)
        warnings.append(evaluation.warnings)
    return Worked(*(pl.concat(parts, how="diagonal_relaxed") for parts in (values, faults, warnings)))
