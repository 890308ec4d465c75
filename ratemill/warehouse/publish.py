"""Put the next warehouse and report together in private, then rename them into place.

Everything that takes time or space happens in the draft folder. What is left is a few renames, each of
which swaps one whole file for another. A reader keeps the file that it opened.
"""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb

from ratemill.errors import InputError, WarehouseError
from ratemill.files import flush, link, remove, sha256, stamp
from ratemill.warehouse.database import Database, log_of, migrate, private_copy
from ratemill.warehouse.layout import OutputFolder
from ratemill.warehouse.loading import describe_runs
from ratemill.warehouse.staging import Stage


class WrittenMeanwhileError(WarehouseError):
    """Someone wrote to the warehouse after it was copied, and publishing the copy would lose their work."""


@dataclass(frozen=True)
class Draft:
    db: Database
    output: OutputFolder
    """The private folder, laid out like the public one."""


@contextmanager
def drafting(output: OutputFolder) -> Iterator[Draft]:
    """Yield a copy of the warehouse. If all goes well, it is published with the files put beside it."""
    private = OutputFolder(output.draft)
    remove(private.folder)
    private.folder.mkdir(parents=True)
    try:
        before = _state(output.warehouse)
        with private_copy(output.warehouse, private.warehouse) as db:
            if migrate(db, output.warehouse):
                describe_runs(db)
            yield Draft(db, private)
            db.execute("CHECKPOINT")  # closing would do this too, but would hide a failure
        _commit(private, output, before)
    except duckdb.Error as error:
        raise WarehouseError(f"{output.warehouse} could not be written: {error}") from error
    finally:
        remove(private.folder)


def keep_filings(raw: Path, stages: Iterable[Stage], draft: Draft, output: OutputFolder) -> dict[str, Path]:
    """Add a copy of each filing that is not yet published. Returns each, by `MANUAL/NAME`."""
    filings = {}
    for file, digest in (item for stage in stages for item in stage.manifest.inputs.items()):
        if not (file.startswith("manuals/") and file.lower().endswith(".pdf")):
            continue
        kept = output.filing(digest)
        if not kept.exists():
            kept = draft.output.filing(digest)
            kept.parent.mkdir(exist_ok=True)
            if sha256(shutil.copyfile(raw / file, kept)) != digest:
                raise InputError(f"{file} changed during the run: run again")
        filings[file.removeprefix("manuals/")] = kept
    return filings


def add_data_docs(stages: Iterable[Stage], folder: Path) -> None:
    """Put the Data Docs of each manual's step in `checks/`, under the step's name."""
    for stage in stages:
        if (docs := stage.folder / "data_docs").is_dir():
            shutil.copytree(docs, folder / "checks" / stage.folder.name, copy_function=link)


def _state(warehouse: Path) -> object:
    return stamp(warehouse), stamp(log_of(warehouse))


def _commit(private: OutputFolder, output: OutputFolder, before: object) -> None:
    """The filings go first and the report's page last, so that nothing published points at a missing file."""
    page = private.report / "index.html"
    files = [path for path in private.folder.rglob("*") if path.is_file()]
    files.sort(
        key=lambda path: (path.is_relative_to(private.report), path == private.warehouse, path == page)
    )
    targets = {path: output.folder / path.relative_to(private.folder) for path in files}
    has_report = page.exists()
    for path, target in targets.items():
        flush(path)
        target.parent.mkdir(parents=True, exist_ok=True)
    if output.warehouse.exists():
        shutil.copymode(output.warehouse, private.warehouse)
    if _state(output.warehouse) != before:
        raise WrittenMeanwhileError(f"{output.warehouse} keeps being written to: run again when that stops")
    for path, target in targets.items():
        if path == private.warehouse:
            log_of(target).unlink(missing_ok=True)  # it is merged into the copy, and no longer fits it
        path.replace(target)
    if has_report:
        _prune(output.report, keep=set(targets.values()))


def _prune(folder: Path, keep: set[Path]) -> None:
    for path in sorted(set(folder.rglob("*")) - keep, reverse=True):
        with suppress(OSError):  # a folder that is still in use
            path.rmdir() if path.is_dir() else path.unlink()
