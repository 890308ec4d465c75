"""One run of a project: run the steps that have changed, then publish or keep the findings."""

import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import duckdb
import polars as pl

from ratemill import progress
from ratemill.engine.fingerprints import Fingerprint, RawFiles, code_digest
from ratemill.engine.graph import Graph, project_graph
from ratemill.engine.ledger import ledger_outcome, whole_ledger
from ratemill.engine.release import CLOSING, Release, closing_stage, release
from ratemill.errors import InputError, RatemillError
from ratemill.feature import StepContext
from ratemill.files import digest, remove
from ratemill.inputs import load_settings
from ratemill.ledger import LedgerEntry
from ratemill.shards import Shards
from ratemill.warehouse.failure import keep_failure
from ratemill.warehouse.layout import OutputFolder
from ratemill.warehouse.loading import Request
from ratemill.warehouse.settings import RunSettings
from ratemill.warehouse.staging import Stage
from ratemill.warehouse.summary import summary

KEPT_LINES = 1000
"""How many rejects and findings a failed run's summary file lists."""
FAULTS = (Exception, pl.exceptions.PanicException)


@dataclass
class Runner:
    """Its user holds the output folder's lock."""

    raw: Path
    output: OutputFolder
    request: Request
    cluster: str | None = None
    stages: dict[str, Stage] = field(default_factory=dict)
    """The outcomes that are up to date, by step."""
    seconds: dict[str, float] = field(default_factory=dict)
    """The time of each step that was run, and not reused."""
    failures: dict[str, None] = field(default_factory=dict)
    """Why steps failed: each message once, in order."""
    tracebacks: list[str] = field(default_factory=list)
    published: Release | None = None
    _fingerprints: dict[str, Fingerprint] = field(default_factory=dict)
    _started_from: dict[str, object] = field(default_factory=dict)
    _ledger: list[LedgerEntry] = field(default_factory=list)
    """Once every step has run."""

    @cached_property
    def graph(self) -> Graph:
        return project_graph(self.raw)

    @cached_property
    def settings(self) -> RunSettings:
        return load_settings(self.raw, RunSettings)

    @cached_property
    def raw_files(self) -> RawFiles:
        return RawFiles(self.raw, self.output.folder)

    def fingerprint(self, key: str) -> Fingerprint:
        """What a step's outcome depends on, as it stood when first asked for."""
        if key not in self.graph.steps:
            raise RatemillError(f"{self.raw} no longer holds {key}: reload the definitions")
        if not self._fingerprints:
            self._started_from = self.raw_files.stamps()
        if key not in self._fingerprints:
            step = self.graph.steps[key]
            needed = [self.fingerprint(need).digest for need in self.graph.needs(key)]
            stamps = self.raw_files.stamps(step.folder)
            inputs = self.raw_files.hashes(stamps)
            whole = digest(key, code_digest(), inputs, needed, step.given, step.dated and self.request.as_of)
            self._fingerprints[key] = Fingerprint(stamps, inputs, whole)
        return self._fingerprints[key]

    def run_step(self, key: str) -> Stage:
        """A step's outcome. It and the steps that it needs run again only where something changed."""
        if key not in self.stages:
            fingerprint, stage = self.fingerprint(key), Stage(self.output.stages / key)
            upstream = [self.run_step(need) for need in self.graph.needs(key)]
            self.stages[key] = (
                stage if stage.holds(fingerprint.digest) else self._compute(key, stage, upstream)
            )
            progress.report("Running steps", len(self.stages), len(self.graph.steps))
        return self.stages[key]

    def _compute(self, key: str, stage: Stage, upstream: list[Stage]) -> Stage:
        step, fingerprint, start = self.graph.steps[key], self.fingerprint(key), time.perf_counter()
        shards = Shards(stage.folder / "scratch", self.cluster)
        progress.report("Running steps", len(self.stages), len(self.graph.steps))
        stage.clear()
        try:
            folder, as_of = self.graph.input_folder(self.raw, key), self.request.as_of
            context = StepContext(
                folder, as_of, shards, upstream, cache=self.output.cache, files=stage.folder
            )
            stage = stage.write(step.run(context), fingerprint.digest, fingerprint.inputs)
        finally:
            remove(shards.folder)
        if changed := fingerprint.stamps.items() ^ self.raw_files.stamps(step.folder).items():
            stage.clear()
            raise InputError(f"{min(file for file, _ in changed)} changed during the run: run again")
        self.seconds[key] = time.perf_counter() - start
        return stage

    def publish(self, run_id: str) -> Release:
        """Publish every step's outcome, or none."""
        settings, stages = self.settings, {key: self.run_step(key) for key in self.graph.steps}
        self._ledger = whole_ledger(self.raw, self._started_from, self.graph, stages.values())
        self.published = release(self.raw, self.output, stages, self._ledger, self.request, settings, run_id)
        with suppress(OSError):  # the run is published, whatever becomes of the tidying
            remove(self.output.failed)
            for folder in self.output.stages.glob("*/*"):
                if folder.relative_to(self.output.stages).as_posix() not in (*stages, CLOSING):
                    remove(folder)
            if self._started_from == self.raw_files.stamps():
                self.output.seen.write_text(digest(self.raw_files.hashes(self._started_from)))
        return self.published

    @contextmanager
    def recording(self, key: str) -> Iterator[None]:
        """Note why a step failed, in words for its user. Only an unforeseen fault keeps its traceback."""
        try:
            yield
        except (RatemillError, OSError) as error:
            message = " ".join([str(error), *getattr(error, "__notes__", ())])
            self.failures[message] = None
            raise RatemillError(message) from None
        except FAULTS as error:
            cause = str(error).strip().partition("\n")[0]
            self.failures[f"{key} failed with {type(error).__name__}: {cause}"] = None
            self.tracebacks.append(traceback.format_exc())
            raise RuntimeError(f"{key} failed") from error

    def keep_findings(self) -> str:
        """After a failure: write `failed/` if the disk allows, and return the summary of what was done."""
        stages = {key: self.stages[key] for key in self.graph.steps if key in self.stages}
        with suppress(RatemillError, OSError, duckdb.Error, pl.exceptions.PolarsError):
            whole_run = ledger_outcome(self._ledger) if self._ledger else None
            stages[CLOSING] = closing_stage(self.output, stages, self.settings, {}, whole_run)
            whole = summary(stages, self.request.as_of, shown=KEPT_LINES)
            texts = {"summary.txt": "\n\n".join([*self.failures, whole])}
            if self.tracebacks:
                texts["traceback.txt"] = "\n".join(self.tracebacks)
            keep_failure(self.output, list(stages.values()), texts)
        return summary(stages, self.request.as_of)
