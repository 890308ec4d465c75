"""The files that make a block."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import polars as pl

from ratemill.errors import InputError
from ratemill.inputs import InputFolder, OpenFile, Settings
from ratemill.manual.worksheet_spec import InputSpec, referred


@dataclass(frozen=True)
class BlockFiles:
    line: str
    name: str
    """The input whose rows are rated."""
    sources: dict[str, OpenFile]
    """That input first, then those of its children that have a file."""
    referred: dict[str, "BlockFiles"] = field(default_factory=dict)

    def only(self, ids: pl.Series) -> "BlockFiles":
        """Narrowed to these ids, so that a few rows that refer to a large block do not read all of it."""
        own = self.sources[self.name].only(ids)
        wanted = ids if own.height else ids.clear()
        return replace(self, sources={name: source.only(wanted) for name, source in self.sources.items()})


@dataclass(frozen=True)
class LineFiles:
    """Where a line's inputs come from."""

    line: str
    specs: Mapping[str, InputSpec]
    open: Callable[[str], OpenFile | None]
    wanted: str
    """How to ask for a missing input, with {} for its name."""

    @classmethod
    def in_folder(cls, folder: Path, specs: Mapping[str, InputSpec], settings: Settings) -> "LineFiles":
        """Each file is opened once, however many blocks use it."""
        opened = cache(
            lambda name: InputFolder(folder, settings).open(specs[name].table(f"{folder.name}.{name}"))
        )
        return cls(folder.name, specs, opened, f"{folder.name}/{{}}.csv (or .xlsx or .parquet)")

    def block(self, name: str) -> BlockFiles | None:
        """None if there are no such files, or only optional children. Half of a pair is an error."""
        children = [child for child, spec in self.specs.items() if spec.parent == name]
        found = {each: source for each in (name, *children) if (source := self.open(each))}
        needed = [name, *(child for child in children if not self.specs[child].optional)]
        present = [found[each].reader.file for each in needed if each in found]
        if not present:
            return None
        if missing := [each for each in needed if each not in found]:
            raise InputError(f"{present[0]} needs {self.wanted.format(missing[0])} beside it")
        others = {other: files for other in referred(self.specs, name) if (files := self.block(other))}
        return BlockFiles(self.line, name, found, others)
