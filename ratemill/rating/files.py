"""The files that make a block."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path

import polars as pl

from ratemill.errors import InputError, ManualError, suggestion
from ratemill.inputs import ROW, InputFolder, OpenFile, Settings, open_frame
from ratemill.inputs.folder_checks import FolderChecks
from ratemill.manual.worksheet_spec import InputSpec, referred, with_referred_columns
from ratemill.rating.from_claims import ClaimsSupply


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
        cls,
        folder: InputFolder[Settings],
        line: str,
        specs: Mapping[str, InputSpec],
        claims: ClaimsSupply | None = None,
    ) -> "LineFiles":
        """Each file is opened once, however many blocks use it."""

        @cache
        def opened(name: str) -> OpenFile | None:
            spec, called = specs[name], f"{line}.{name}"
            if not (claims and spec.from_claims):
                return folder.open(spec.table(called), checks=spec.checks)
            parents = partial(_parent_values, specs, spec, opened)
            return claims.open(folder, spec, called, parents)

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


def _parent_values(
    specs: Mapping[str, InputSpec],
    child: InputSpec,
    opened: Callable[[str], OpenFile | None],
    names: Sequence[str],
) -> pl.DataFrame | None:
    """Each parent's `#id`, `#date` and these columns, with those of the inputs that it refers to."""
    parent = child.parent or ""
    seen = with_referred_columns(specs, parent)
    if unknown := [name for name in names if name not in seen.columns]:
        raise ManualError(
            f"from_claims: {parent} has no column {unknown[0]}{suggestion(unknown[0], seen.columns)}"
        )
    rows, wanted = None, [*filter(None, [seen.date]), *names]
    for name in (parent, *specs[parent].refers):
        if (file := opened(name)) is None:
            return None
        own = [each for each in dict.fromkeys([specs[name].id, *wanted]) if each in specs[name].columns]
        values = file.values(own).drop(ROW).unique(specs[name].id, keep="first", maintain_order=True)
        rows = values if rows is None else rows.join(values, on=specs[name].id, maintain_order="left")
    assert rows is not None
    date = pl.col(seen.date) if seen.date else pl.lit(None, pl.Date)
    filled = (pl.col(name).fill_null(pl.lit(seen.columns[name].default)) for name in dict.fromkeys(names))
    return rows.select(pl.col(seen.id).cast(pl.String).alias("#id"), date.alias("#date"), *filled)
