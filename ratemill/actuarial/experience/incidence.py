"""The results of a disability incidence study, whether its cells come from lives or from totals."""

from collections.abc import Sequence

import polars as pl

from ratemill.actuarial.experience.bands import AGE_BAND
from ratemill.actuarial.experience.basis import Basis
from ratemill.actuarial.experience.cells import with_bases
from ratemill.actuarial.experience.decrements import INCIDENCE
from ratemill.actuarial.experience.mix import mix_and_rate_changes
from ratemill.actuarial.experience.settings import IncidenceSettings
from ratemill.actuarial.experience.study import Study
from ratemill.actuarial.experience.tables import INCIDENCE_CHANGE, LTD_CLASSES
from ratemill.actuarial.experience.windows import Window
from ratemill.outcome import Outcome
from ratemill.schema import Table, View

_MIXES = {"age_band": AGE_BAND} | {key: pl.col(key) for key in LTD_CLASSES}
_YEAR = pl.col("quarter").dt.year()


def mature_view(table: Table) -> View:
    """The cells of the headline. The table keeps the immature ones, as each quarter's own A/E needs them."""
    return View(
        name=f"{table.name}_mature",
        description=f"The mature cells of {table.name}. Their actual over their expected is the headline.",
        columns=table.columns,
        key=table.key,
        query=f"SELECT * FROM {table.name} WHERE NOT immature",
    )


def incidence_results(
    table: Table,
    title: str,
    cells: pl.LazyFrame,
    bases: Sequence[Basis],
    settings: IncidenceSettings,
    window: Window,
) -> Outcome:
    """Everything that follows from completed cells, whether they came from lives or were given."""
    study = Study(
        table, title, INCIDENCE, cells, bases, settings.standard, window=window, treaties=settings.reinsurance
    )
    outcome = study.results({"quarter": pl.col("quarter"), "year": _YEAR, **_MIXES}, _YEAR)
    outcome.views.append(mature_view(with_bases(table, bases)))
    study.propose(outcome, settings.propose_incidence_by, "propose_incidence_by", where=~pl.col("immature"))
    outcome.add(INCIDENCE_CHANGE, mix_and_rate_changes(study.name, cells, _MIXES))
    return outcome
