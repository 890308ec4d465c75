"""Where things are in the output folder."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class OutputFolder:
    folder: Path

    @property
    def warehouse(self) -> Path:
        return self.folder / "warehouse.duckdb"

    @property
    def report(self) -> Path:
        """The report's folder: `index.html`, and each manual's Data Docs under `checks/`."""
        return self.folder / "report"

    @property
    def failed(self) -> Path:
        """What the last run found, if it failed."""
        return self.folder / "failed"

    @property
    def work(self) -> Path:
        """Caches and run logs. Deleting this folder loses no result."""
        return self.folder / ".work"

    @property
    def cache(self) -> Path:
        return self.work / "cache"

    @property
    def stages(self) -> Path:
        return self.work / "stages"

    @property
    def draft(self) -> Path:
        """Where the next warehouse and report are put together."""
        return self.work / "draft"

    @property
    def seen(self) -> Path:
        """Holds a hash of the raw folder as it was last published."""
        return self.work / "raw.digest"

    def filing(self, sha256: str) -> Path:
        """A published filing, by the hash that `audit.runs.inputs` records."""
        return self.folder / "filings" / f"{sha256}.pdf"
