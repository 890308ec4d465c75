"""The expectations declared of one folder's inputs, and what came of them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from ratemill.errors import InputError, suggestion
from ratemill.expectations.spec import DeclarationError, InputCheck
from ratemill.findings import Finding
from ratemill.inputs.documents import line_of
from ratemill.inputs.opened import OpenFile
from ratemill.inputs.parts import PartNames
from ratemill.inputs.settings import SETTINGS_FILE, Settings
from ratemill.ledger import LedgerEntry, Level

if TYPE_CHECKING:
    from ratemill.expectations.data_docs import Entry


@dataclass(frozen=True)
class FolderChecks:
    """Great Expectations is imported only once an input has a check."""

    folder: Path
    settings: Settings
    results: "dict[str, list[tuple[Entry, Finding | None]]]" = field(default_factory=dict)
    """By the input's name in its folder."""

    def validated(self, file: OpenFile, stem: str, declared: Sequence[InputCheck] = ()) -> OpenFile:
        """With a finding for each expectation that it does not meet: those `declared`, then the settings'."""
        own = self.settings.checks.get(stem, ())
        if not (declared or own):
            return file
        from ratemill.inputs.checks.expected import InputExpectation, validate_input

        expected = [InputExpectation.of(each, file.reader.table) for each in declared]
        for number, each in enumerate(own):
            try:
                expected.append(InputExpectation.of(each, file.reader.table))
            except DeclarationError as error:
                path = self.folder / SETTINGS_FILE
                line = line_of(path, ("checks", stem, number, *error.at))
                raise InputError(f"{path} line {line}: checks.{stem}: {error}") from error
        results = list(validate_input(file, expected))
        self.results.setdefault(stem, []).extend(results)
        return replace(file, findings=(*file.findings, *(each for _, each in results if each)))

    def refuse(self, stem: str, file: str) -> None:
        """For a file whose columns are not known in advance."""
        if self.settings.checks.get(stem):
            path = self.folder / SETTINGS_FILE
            raise InputError(
                f"{path} line {line_of(path, ('checks', stem))}: {file} is a grid, and checks need "
                "a file with one record in each row. Lay it out so, or remove them"
            )

    def entries(self, read: Collection[str], absent: Collection[str]) -> Iterator[LedgerEntry]:
        """Whether each input that the settings name was checked, given the files read and inputs absent.

        A name that is much like an input's is an error, since that input then goes unchecked.
        """
        files = [PurePosixPath(*PurePosixPath(each).parts[1:]) for each in read]
        stems = {each.with_suffix("").as_posix() for each in files} | {
            each.parts[0] for each in files if each.parent.name
        }
        file = f"{self.folder.name}/{SETTINGS_FILE}"
        for stem, checks in self.settings.checks.items():
            entry = LedgerEntry(file=file, part="setting", name=f"checks.{stem}", status="used")
            if checks and stem not in self.results:
                hint = suggestion(stem, sorted(stems - {stem}))
                level: Level = "error" if hint or stem in stems else "warning"
                line = line_of(self.folder / SETTINGS_FILE, ("checks", stem))
                detail = f"line {line}: no input that was read has that name{hint}"
                if f"{self.folder.name}/{stem}" in absent:
                    detail, level = "the input is absent", "note"
                entry = entry.model_copy(update={"status": "not_read", "detail": detail, "level": level})
            yield entry

    def write_data_docs(self, folder: Path, parts: PartNames) -> None:
        if results := [each for own in self.results.values() for each in own]:
            from ratemill.expectations.data_docs import write_data_docs

            findings = [replace(each, message=parts.text(each.message)) for _, each in results if each]
            write_data_docs(
                f"Inputs in {self.folder.name}/", [entry for entry, _ in results], findings, folder
            )
