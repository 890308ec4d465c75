"""The files that make a block."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import polars as pl

from ratemill.errors import InputError
from ratemill.inputs import InputFolder, OpenFile, Settings, open_frame
from ratemill.inputs.folder_checks import FolderChecks
from ratemill.manual.worksheet_spec import InputSpec, referred


@dataclass(frozen=True)
class BlockFiles:
    line: str
    name: str
    """The input whose rows are rated."""
    opened: dict[str, OpenFile]
    """That input first, then those of its children that have a file."""
    referred: dict[str, "BlockFiles"] = field(default_factory=dict)

    @property
    def children(self) -> dict[str, OpenFile]:
        return {name: file for name, file in self.opened.items() if name != self.name}

    def only(self, ids: pl.Series) -> "BlockFiles":
        """Narrowed to these ids, so that a few rows that refer to a large block do not read all of it."""
        own = self.opened[self.name].only(ids)
        wanted = ids if own.height else ids.clear()
        return replace(self, opened={name: file.only(wanted) for name, file in self.opened.items()})


@dataclass(frozen=True)
class LineFiles:
    """Where a line's inputs come from."""

    line: str
    specs: Mapping[str, InputSpec]
    open: Callable[[str], OpenFile | None]
    lacks: Callable[[str, str], InputError]
    """The error for an input that is missing, given its name and the file that needs it."""

    @classmethod
    def in_folder(
        cls, folder: InputFolder[Settings], line: str, specs: Mapping[str, InputSpec]
    ) -> "LineFiles":
        """Each file is opened once, however many blocks use it."""
        opened = cache(
            lambda name: folder.open(specs[name].table(f"{line}.{name}"), checks=specs[name].checks)
        )
        return cls(line, specs, opened, lambda name, file: folder.lacks(name, beside=file))

    @classmethod
    def of_frames(
        cls, frames: Mapping[str, pl.DataFrame], line: str, specs: Mapping[str, InputSpec]
    ) -> "LineFiles":
        """Each frame stands for the file of its name."""

        def opened(name: str) -> OpenFile | None:
            if name not in frames:
                return None
            file = open_frame(frames[name], specs[name].table(f"{line}.{name}"), name)
            return FolderChecks(Path(), Settings()).validated(file, name, specs[name].checks)

        return cls(
            line, specs, opened, lambda name, file: InputError(f"{file} needs a frame {name}= beside it")
        )

    def block(self, name: str) -> BlockFiles | None:
        """None if there are no such files, or only optional children. Half of a pair is an error."""
        children = [child for child, spec in self.specs.items() if spec.parent == name]
        found = {each: file for each in (name, *children) if (file := self.open(each))}
        needed = [name, *(child for child in children if not self.specs[child].optional)]
        present = [found[each].reader.file for each in needed if each in found]
        if not present:
            return None
        if missing := [each for each in needed if each not in found]:
            raise self.lacks(missing[0], present[0])
        others = {other: files for other in referred(self.specs, name) if (files := self.block(other))}
        return BlockFiles(self.line, name, found, others)
