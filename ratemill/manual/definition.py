"""Load `manual.yaml` with the files that it includes, and say where in them a mistake lies."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ratemill.errors import ManualError
from ratemill.inputs import line_of, load_yaml, read_yaml, validate
from ratemill.manual.amendments.inherit import amendment_mistakes, base_folder, inherited, is_in_project
from ratemill.manual.mistakes import Location, Mistake, spec_mistakes
from ratemill.manual.spec import FORMAT, ManualSpec, Sections

_MOST_MISTAKES = 30


def load_spec(folder: Path, raw: Path | None = None) -> ManualSpec:
    """`manual.yaml`, with what it includes and inherits. Every mistake is named with its file and line.

    `raw` is the project in which a proposal finds the edition that it amends.
    """
    return _load(folder, raw, ())


def _load(folder: Path, raw: Path | None, amendments: tuple[Path, ...]) -> ManualSpec:
    path = folder / "manual.yaml"
    if not path.is_file():
        raise ManualError(f"{folder} has no manual.yaml: start one with `ratemill draft`")
    data = read_yaml(path, ManualError)
    _refuse_newer(path, data)
    base = None
    if isinstance(data, dict) and data.get("amends") is not None:
        base = _base(folder, str(data["amends"]), raw, (*amendments, folder))
        data = {"name": base.name, "line": base.line} | data
    spec = validate(data, ManualSpec, path, ManualError)
    sections = {section: dict(getattr(spec, section)) for section in Sections.model_fields}
    defined_in = {(section, name): path for section, entries in sections.items() for name in entries}
    faults = []
    for included in included_files(path, spec.include):
        try:
            more = load_yaml(included, Sections, ManualError)
        except ManualError as error:
            faults.append(str(error))
            continue
        for section, entries in more:
            for name in entries:
                if (first := defined_in.setdefault((section, name), included)) != included:
                    faults.append(
                        f"{in_file(included, (section, name))}: also at {in_file(first, (section, name))}"
                    )
            sections[section] |= entries
    spec = spec.model_copy(update=sections)

    def refuse(mistakes: Iterable[Mistake]) -> None:
        named = (f"{in_file(defined_in.get(at[:2], path), at)}: {cause}" for at, cause in mistakes)  # type: ignore[arg-type]
        if told := faults or [*named]:
            raise ManualError("\n".join(told[:_MOST_MISTAKES]))

    if base:
        refuse(amendment_mistakes(spec, base, is_dated=is_in_project(folder)))
        spec = inherited(spec, base)
    refuse(spec_mistakes(spec))
    return spec


def _base(folder: Path, amends: str, raw: Path | None, amendments: tuple[Path, ...]) -> ManualSpec:
    path = folder / "manual.yaml"
    try:
        earlier = base_folder(folder, amends, raw)
    except ManualError as error:
        raise ManualError(f"{in_file(path, ('amends',))}: {error}") from error
    if any(map(earlier.samefile, amendments)):
        loop = " amends ".join(each.resolve().name for each in (*amendments, earlier))
        raise ManualError(f"{in_file(path, ('amends',))}: {loop}: start the chain from a whole manual")
    return _load(earlier, raw, amendments)


def _refuse_newer(path: Path, data: Any) -> None:
    """Before anything else, since a newer format's keys would all look like mistakes."""
    version = data.get("format") if isinstance(data, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise ManualError(
            f"{path} line {line_of(path, ['format'])}: this manual is in format {version}, and this "
            f"version of ratemill reads up to format {FORMAT}: upgrade ratemill"
        )


def included_files(path: Path, patterns: Sequence[str]) -> Iterator[Path]:
    """The files that `path` includes, each once. A pattern may hold `*`."""
    folder, seen = path.parent, {path}
    for number, pattern in enumerate(patterns):
        inside = (
            bool(Path(pattern).parts) and not Path(pattern).is_absolute() and ".." not in Path(pattern).parts
        )
        try:
            found = sorted(folder.glob(pattern)) if inside else []
        except ValueError:
            found = []
        if not inside or not all(is_inside(each, folder) for each in found):
            raise ManualError(
                f"{in_file(path, ('include', number))}: '{pattern}' is outside the manual's folder"
            )
        if not found:
            raise ManualError(f"{in_file(path, ('include', number))}: '{pattern}' matches no file")
        yield from (each for each in found if each not in seen)
        seen.update(found)


def is_inside(path: Path, folder: Path) -> bool:
    """A manual never reads a file outside its folder, whether by `..` or by a link."""
    return path.resolve().is_relative_to(folder.resolve())


def in_file(path: Path, location: Location) -> str:
    """The start of a message: file, line and keys."""
    return f"{path} line {line_of(path, location)}: {'.'.join(map(str, location))}"


def in_manual(folder: Path, location: Location) -> str:
    """The file and line of an entry such as `("tables", "trend", "find")`, in a manual that loads."""
    path = folder / "manual.yaml"
    data = read_yaml(path, ManualError)
    for each in included_files(path, data.get("include", ())):
        if location[1] in (read_yaml(each, ManualError) or {}).get(location[0], ()):
            return f"{each} line {line_of(each, location)}"
    if location[0] == "tables" and location[1] in data.get("replaces", ()):
        location = ("replaces", *location[1:])
    elif data.get("amends") and location[1] not in data.get(location[0], ()):
        with suppress(ManualError):
            return in_manual(base_folder(folder, str(data["amends"])), location)
    return f"{path} line {line_of(path, location)}"
