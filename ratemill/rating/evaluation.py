"""Run a worksheet on rows, each under the edition that its date picks."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from ratemill.errors import ManualError
from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.rating.editions import edition_number, editions_with_worksheet
from ratemill.worksheet import Evaluation, evaluate


@dataclass(frozen=True)
class EvaluatedRows:
    """Each frame has `ROW`. All but `uncovered` need at least one edition to have been run."""

    worksheet: str
    by_edition: list[tuple[Manual, Evaluation]]
    """Oldest first."""
    uncovered: pl.DataFrame
    """The rows on whose date no edition with the worksheet is in force."""

    @property
    def faults(self) -> pl.DataFrame:
        return pl.concat(each.faults for _, each in self.by_edition)

    @property
    def warnings(self) -> pl.DataFrame:
        return pl.concat(each.warnings for _, each in self.by_edition)

    def steps(self, required: Sequence[str], optional: Sequence[str] = ()) -> pl.DataFrame:
        """Each rated row's `manual`, and the values of these steps. It takes `keep_all`."""
        parts = []
        for manual, evaluation in self.by_edition:
            if missing := [name for name in required if name not in evaluation.values]:
                raise ManualError(
                    f"manual {manual.id}: worksheet {self.worksheet} needs a step named {missing[0]}"
                )
            present = (name for name in optional if name in evaluation.values)
            parts.append(evaluation.values.select(ROW, *required, *present, manual=pl.lit(manual.id)))
        return pl.concat(parts, how="diagonal_relaxed")


def evaluate_rows(
    editions: Sequence[Manual],
    worksheet: str,
    rows: pl.DataFrame,
    children: Mapping[str, pl.DataFrame] = {},
    *,
    date: str | None,
    nearest_edition: bool = False,
    conform: bool = False,
    keep_all: bool = False,
    skip_if_unused: Collection[str] = (),
) -> EvaluatedRows:
    """Run the worksheet on each row, under the edition in force on the date in its column `date`.

    Editions that lack the worksheet take no part. Without `date`, there must be one edition, and it rates
    every row whatever its effective dates.

    - `nearest_edition`: a row that no edition covers takes the last that starts before it, or else the first.
    - `conform`: the rows were not typed from the editions' own input, so each edition is given the columns
      that it declares, in its own types. An absent one is blank.
    - `keep_all`: the values hold every input and step, not only the numbered lines.
    - `skip_if_unused`: ids of editions that are not run if no row picks them. Any other is run on no rows,
      which gives its columns and shows its mistakes.
    """
    editions = editions_with_worksheet(editions, worksheet)
    if date is None and len(editions) > 1:
        raise ManualError(f"the worksheet {worksheet} has several editions, and no date to pick one")
    picked = (
        rows.select(edition_number(editions, date, nearest=nearest_edition)).to_series() if date else None
    )
    by_edition = []
    for number, edition in enumerate(editions):
        own = rows if picked is None else rows.filter(picked == number)
        if own.height or edition.id not in skip_if_unused:
            given = _conformed(own, edition, worksheet) if conform else own
            by_edition.append((edition, evaluate(edition, worksheet, given, children, keep_all=keep_all)))
    uncovered = rows.clear() if picked is None else rows.filter(picked.is_null())
    return EvaluatedRows(worksheet, by_edition, uncovered)


def _conformed(rows: pl.DataFrame, edition: Manual, worksheet: str) -> pl.DataFrame:
    columns = edition.spec.inputs[edition.spec.worksheets[worksheet].input or ""].columns
    return rows.with_columns(
        (pl.col(name) if name in rows else pl.lit(None)).cast(declared.dtype).alias(name)
        for name, declared in columns.items()
    )
