"""One run of a project: work the steps that have changed, then publish or keep the findings."""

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
from ratemill.assets.graph import Graph, project_graph
from ratemill.assets.release import CLOSING, Release, closing_stage, release
from ratemill.assets.sources import Sources, code_digest
from ratemill.assets.step import Run
from ratemill.errors import InputError, RatemillError
from ratemill.files import digest, remove
from ratemill.shards import Shards
from ratemill.warehouse.failure import keep_failure
from ratemill.warehouse.gates import RunSettings, run_settings
from ratemill.warehouse.layout import Output
from ratemill.warehouse.loading import Request
from ratemill.warehouse.staging import Stage
from ratemill.warehouse.summary import summary

KEPT_LINES = 1000
"""How many rejects and findings a failed run's summary file lists."""
FAULTS = (Exception, pl.exceptions.PanicException)


@dataclass
class Runner:
    """Its user holds the output folder's lock."""

    raw: Path
    output: Output
    request: Request
    cluster: str | None = None
    stages: dict[str, Stage] = field(default_factory=dict)
    """The outcomes that are up to date, by step."""
    seconds: dict[str, float] = field(default_factory=dict)
    """The time of each step that was worked, and not reused."""
    failures: dict[str, None] = field(default_factory=dict)
    """Why steps failed: each message once, in order."""
    tracebacks: list[str] = field(default_factory=list)
    published: Release | None = None

    @cached_property
    def graph(self) -> Graph:
        return project_graph(self.raw)

    @cached_property
    def settings(self) -> RunSettings:
        return run_settings(self.raw)

    @cached_property
    def sources(self) -> Sources:
        return Sources(self.raw, self.output.folder)

    @cached_property
    def _started_from(self) -> dict[str, object]:
        return self.sources.stamps()

    def work(self, key: str) -> Stage:
        """A step's outcome. It and the steps that it needs are worked again only where something changed."""
        if key in self.stages:
            return self.stages[key]
        if key not in self.graph.steps:
            raise RatemillError(f"{self.raw} no longer holds {key}: reload the definitions")
        self._started_from  # noqa: B018 (taken before the first file is read)
        step, upstream = self.graph.steps[key], [self.work(need) for need in self.graph.needs(key)]
        stamps = self.sources.stamps(step.reads)
        inputs = self.sources.hashes(stamps)
        needed = [each.manifest.fingerprint for each in upstream]
        fingerprint = digest(key, code_digest(), inputs, needed, step.dated and self.request.as_of)
        stage = Stage(self.output.stages / key)
        if not stage.holds(fingerprint):
            start, scratch = time.perf_counter(), stage.folder / "scratch"
            stage.clear()
            try:
                shards = Shards(scratch, self.cluster)
                run = Run(self.raw, self.request.as_of, self.output.cache, stage.folder, upstream, shards)
                stage = stage.write(step.compute(run), fingerprint, inputs)
            finally:
                remove(scratch)
            if changed := stamps.items() ^ self.sources.stamps(step.reads).items():
                stage.clear()
                raise InputError(f"{min(file for file, _ in changed)} changed while it was read: run again")
            self.seconds[key] = time.perf_counter() - start
        self.stages[key] = stage
        progress.report("Working steps", len(self.stages), len(self.graph.steps))
        return stage

    def publish(self, run_id: str) -> Release:
        """Publish every step's outcome, or none."""
        stages = {key: self.work(key) for key in self.graph.steps}
        self.published = release(self.raw, self.output, stages, self.request, self.settings, run_id)
        with suppress(OSError):  # the run is published, whatever becomes of the tidying
            remove(self.output.failed)
            for folder in self.output.stages.glob("*/*"):
                if folder.relative_to(self.output.stages).as_posix() not in (*stages, CLOSING):
                    remove(folder)
            if self._started_from == self.sources.stamps():
                self.output.seen.write_text(digest(self.sources.hashes(self._started_from)))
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
            stages[CLOSING] = closing_stage(self.output, stages, self.settings, before={})
            whole = summary(stages, self.request.as_of, shown=KEPT_LINES)
            texts = {"summary.txt": "\n\n".join([*self.failures, whole])}
            if self.tracebacks:
                texts["traceback.txt"] = "\n".join(self.tracebacks)
            keep_failure(self.output, list(stages.values()), texts)
        return summary(stages, self.request.as_of)
