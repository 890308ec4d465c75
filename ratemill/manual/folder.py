"""Read a manual's folder."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ratemill import pdf
from ratemill.errors import ManualError
from ratemill.inputs import load_yaml, read_yaml, validate
from ratemill.manual.assemble import assemble
from ratemill.manual.entries import read_entries
from ratemill.manual.errata import Errata
from ratemill.manual.locate import parts, place
from ratemill.manual.model import Manual
from ratemill.manual.spec import ManualSpec

SECTIONS = ("constants", "inputs", "tables", "worksheets")


def manual_folders(raw: Path) -> list[Path]:
    return sorted(path.parent for path in raw.glob("manuals/*/manual.yaml"))


def included_files(path: Path, patterns: Sequence[str]) -> Iterator[Path]:
    """The files that `path` includes. A pattern may hold `*`, and never leads out of the manual's folder."""
    folder = path.parent
    for pattern in patterns:
        inside = not Path(pattern).is_absolute() and ".." not in Path(pattern).parts
        found = sorted(folder.glob(pattern)) if inside and pattern else []
        if not inside or not all(each.resolve().is_relative_to(folder.resolve()) for each in found):
            raise ManualError(f"{path}: include '{pattern}' is outside the manual's folder")
        if not found:
            raise ManualError(f"{path}: include '{pattern}' matches no file")
        yield from found


def load_spec(folder: Path) -> ManualSpec:
    """`manual.yaml`, with the files that it includes."""
    path = folder / "manual.yaml"
    data = read_yaml(path, ManualError)
    for included in included_files(path, validate(data, ManualSpec, path, ManualError).include):
        for section, entries in (read_yaml(included, ManualError) or {}).items():
            if section not in SECTIONS:
                raise ManualError(f"{included}: '{section}' is not one of {', '.join(SECTIONS)}")
            if repeated := entries.keys() & data.setdefault(section, {}).keys():
                raise ManualError(f"{included}: {section}.{min(repeated)} is defined twice")
            data[section] |= entries
    return validate(data, ManualSpec, path, ManualError)


def read_filing(folder: Path, spec: ManualSpec, cache: Path | None = None) -> pdf.Document:
    return pdf.read(folder / "filing.pdf", cache=cache, ocr=spec.ocr)


def read_manual(folder: Path, cache: Path | None = None) -> Manual:
    """Find and type every table of the manual, and apply its errata. `cache` keeps the parsed PDF."""
    spec = load_spec(folder)
    path = folder / "errata.yaml"
    errata = load_yaml(path, Errata, ManualError).errata if path.exists() else ()
    filing = place(read_filing(folder, spec, cache))
    found = {}
    for name, table in spec.tables.items():
        try:
            found[name] = read_entries(parts(filing, table), table)
        except ManualError as error:
            raise ManualError(f"{folder / 'filing.pdf'}: table {name}: {error}") from error
        if not found[name]:
            wanted = table.find.model_dump_json(exclude_defaults=True)
            raise ManualError(f"{folder / 'filing.pdf'}: table {name} not found: nothing matches {wanted}")
    return assemble(folder.resolve().name, spec, found, errata)
