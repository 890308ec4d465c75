"""The resource that says where a project's files are, and runs its steps."""

import hashlib
import json
from datetime import date
from functools import cache
from pathlib import Path

import dagster as dg

import ratemill
from ratemill.assets.step import Run, Step
from ratemill.errors import RatemillError
from ratemill.files import sha256
from ratemill.warehouse.staging import Stage


@cache
def _code_digest() -> str:
    """Changes whenever the library does, so that an upgrade never reuses an old result."""
    digests = [sha256(path) for path in sorted(Path(ratemill.__file__).parent.rglob("*.py"))]
    return hashlib.sha256("".join(digests).encode()).hexdigest()


class Project(dg.ConfigurableResource):  # type: ignore[type-arg]
    raw: str
    out: str
    as_of: str | None = None
    allow_findings: bool = False

    @property
    def date(self) -> date:
        return date.fromisoformat(self.as_of) if self.as_of else date.today()

    @property
    def warehouse(self) -> Path:
        return Path(self.out, "warehouse.duckdb")

    def stage(self, key: str) -> Stage:
        return Stage(Path(self.out, ".work", "stages", key))

    def stages(self, keys: list[str]) -> list[Stage]:
        if missing := [key for key in keys if not self.stage(key).exists]:
            raise RatemillError(f"materialize {', '.join(missing)} first")
        return [self.stage(key) for key in keys]

    def work(self, step: Step, needs: list[str]) -> tuple[Stage, bool]:
        """The step's outcome, and whether it was reused."""
        raw, upstream = Path(self.raw), self.stages(needs)
        paths = sorted({path for pattern in step.reads for path in raw.glob(pattern) if path.is_file()})
        inputs = {path.relative_to(raw).as_posix(): sha256(path) for path in paths}
        basis = [
            _code_digest(),
            inputs,
            [each.manifest.fingerprint for each in upstream],
            step.dated and str(self.date),
        ]
        fingerprint = hashlib.sha256(json.dumps(basis).encode()).hexdigest()
        stage = self.stage(step.key)
        if stage.exists and stage.manifest.fingerprint == fingerprint:
            return stage, True
        stage.clear()
        run = Run(raw, self.date, Path(self.out, ".work", "cache"), stage.folder, upstream)
        return stage.write(step.compute(run), fingerprint, inputs), False
