"""What a feature declares, and what its steps are given when they run."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import gettempdir
from typing import Any, Generic, TypeVar
from uuid import uuid4

import polars as pl

from ratemill import audit
from ratemill.errors import InputError
from ratemill.inputs import InputFolder, Settings, load_settings
from ratemill.manual import Manual
from ratemill.manual.model import EDITIONS
from ratemill.outcome import Outcome
from ratemill.report.parts import Section
from ratemill.schema import Table, View
from ratemill.shards import Shards
from ratemill.warehouse.staging import Stage, scan

S_co = TypeVar("S_co", bound=Settings, covariant=True)
Declared = Table | View | str
"""A table, or the name of one whose columns a manual or a setting decides. In a name, `*` is a wildcard."""


@dataclass(frozen=True)
class StepContext(Generic[S_co]):
    folder: InputFolder[S_co]
    as_of: date
    shards: Shards
    """Splits large work, here or on the run's cluster. Its folder is removed once the outcome is written."""
    upstream: Sequence[Stage] = ()
    """The outcomes of the steps that make the tables in `Step.uses`."""
    given_manuals: Sequence[Manual] = ()
    """Outside a run, these stand in for the manuals upstream."""
    cache: Path | None = None
    """A folder that lasts from run to run."""
    files: Path | None = None
    """The step's own folder, for anything it makes besides tables."""

    @property
    def settings(self) -> S_co:
        return self.folder.settings

    @property
    def valuation_date(self) -> date:
        """For a `dated` step: the folder's own, or else the run's as-of date."""
        return self.settings.valuation_date or self.as_of

    def table(self, name: str) -> pl.LazyFrame | None:
        """A table that the step uses, or None if no step made it."""
        return scan(self.upstream, name)

    def manuals(self, line: str | None = None) -> list[Manual]:
        """The manuals that the step uses: all, or one line's editions."""
        return [manual for manual in self.given_manuals if line in (None, manual.spec.line)] + [
            Manual.restore(edition["manual"], stage.fetch)
            for stage in self.upstream
            if EDITIONS.name in stage.manifest.tables
            for edition in stage.fetch(EDITIONS.name).iter_rows(named=True)
            if line in (None, edition["line"])
        ]


@dataclass(frozen=True, kw_only=True)
class Step:
    """Becomes one asset, with its checks. It runs again only when what it reads has changed."""

    key: str
    """The asset's key, as `group/name`. The summary has a heading for each group."""
    description: str
    compute: Callable[[StepContext[Any]], Outcome]
    folder: str | None = None
    """The folder of its files, within the raw folder. A change to any file in it makes the step run again."""
    settings: type[Settings] | None = Settings
    """What the folder's settings.yaml may say. None for a folder that holds no inputs, such as a manual's."""
    inputs: tuple[Declared, ...] = ()
    """The files that it reads from its folder."""
    uses: tuple[Declared, ...] = ()
    """Other steps' tables that it reads. It runs after those steps."""
    outputs: tuple[Declared, ...] = ()
    """The tables that it may make, besides the audit's."""
    dated: bool = False
    """Whether the outcome depends on the as-of date."""
    given: str = ""
    """Whatever else its outcome depends on, which its feature found outside the step's folder."""
    kinds: tuple[str, ...] = ("polars",)

    def needs(self, other: "Step") -> bool:
        return any(
            fnmatchcase(used, made) or fnmatchcase(made, used)
            for used in names(self.uses)
            for made in names(other.outputs)
        )

    def run(self, context: StepContext[Any]) -> Outcome:
        """Compute the outcome, count the rows of its files, and hold the step to what it declares."""
        try:
            outcome = self.compute(context)
        except InputError as error:
            error.args = (context.folder.parts.text(str(error)),)
            raise
        if self.folder and self.settings:
            context.folder.record_counts(outcome)
            if context.files:
                context.folder.checks.write_data_docs(context.files / "data_docs", context.folder.parts)
        made = [*outcome.tables, *(view.name for view in outcome.views)]
        self._refuse_undeclared(context.folder.tables_read, self.inputs, "inputs")
        self._refuse_undeclared(made, (*self.outputs, *audit.STEP_TABLES), "outputs")
        return outcome

    def run_alone(
        self,
        folder: Path,
        as_of: date,
        manuals: Sequence[Manual] = (),
        shards: Shards | None = None,
        settings: Settings | None = None,
    ) -> Outcome:
        """Run on any folder, outside a run. `settings` stand in for the folder's settings.yaml."""
        files = InputFolder(folder, settings or load_settings(folder, self.settings or Settings))
        shards = shards or Shards(Path(gettempdir(), f"ratemill-{uuid4().hex}"))
        return self.run(StepContext(files, as_of, shards, given_manuals=manuals))

    def _refuse_undeclared(self, tables: Iterable[str], declared: Iterable[Declared], field: str) -> None:
        patterns = names(declared)
        for table in tables:
            if not any(fnmatchcase(table, pattern) for pattern in patterns):
                raise TypeError(f"the step {self.key} does not declare {table} among its {field}")


def names(tables: Iterable[Declared]) -> list[str]:
    return [each if isinstance(each, str) else each.name for each in tables]


@dataclass(frozen=True, kw_only=True)
class Feature:
    """The `FEATURE` of a folder in `ratemill/features/`."""

    steps: Sequence[Step] | Callable[[Path], Iterable[Step]]
    """Where they depend on the project's manuals, a function that makes them from the raw folder."""
    sections: Sequence[Section] = ()
    """Its parts of the report."""
    main_tables: Sequence[Declared] = ()
    """Those that `ratemill dictionary` prints by default. The report's dictionary has every table."""
