"""Open an input's parts as one file."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from ratemill.errors import InputError
from ratemill.inputs.parts import STRIDE, Part
from ratemill.inputs.raw_sheet import ROW
from ratemill.inputs.reader import OpenFile, PartReader

Parts = Sequence[tuple[Part, OpenFile]]


def joined(whole: str, parts: Parts) -> OpenFile:
    """The cells stay lazy and untyped. A column that parts hold in different types has one for each."""
    _refuse_copies(parts)
    kinds: dict[str, list[pl.DataType]] = {}
    readers, cells = [], []
    for part, file in parts:
        names = {}
        for name, dtype in file.cells.drop(ROW).collect_schema().items():
            if dtype not in kinds.setdefault(name, []):
                kinds[name].append(dtype)
            names[name] = f"{name}#{place}" if (place := kinds[name].index(dtype)) else name
        readers.append(PartReader(part, file.reader, names))
        cells.append(file.cells.rename(names).with_columns(pl.col(ROW) + part.number * STRIDE))
    people = [
        file.people.with_columns(pl.col(ROW) + part.number * STRIDE)
        for part, file in parts
        if file.people is not None
    ]
    return OpenFile(
        replace(readers[0].reader, file=whole, parts=tuple(readers)),
        pl.concat(cells, how="diagonal"),
        tuple(finding for _, file in parts for finding in file.findings),
        people=pl.concat(people, how="vertical_relaxed") if people else None,
    )


def _refuse_copies(parts: Parts) -> None:
    """Parts with the same values, in whatever order or format, would be counted twice.

    Only parts of one length are compared, and by one column first, so that few are read for this.
    """
    table = parts[0][1].reader.table
    alike: list[Parts] = [[each for each in parts if each[1].height]]
    for columns in ((), (table.id or next(iter(table.columns)),), tuple(table.columns)):
        groups: dict[tuple[int, ...], list[tuple[Part, OpenFile]]] = {}
        for number, group in enumerate(alike):
            for part, file in group:
                mark = _fingerprint(file, columns) if columns else file.height
                groups.setdefault((number, mark), []).append((part, file))
        alike = [group for group in groups.values() if len(group) > 1]
    if alike:
        first, second = (part.name for part, _ in alike[0][:2])
        raise InputError(f"{first} and {second} hold the same rows, which would count twice: keep one")


def _fingerprint(file: OpenFile, columns: Sequence[str]) -> int:
    others = [name for name in file.reader.table.columns if name not in columns]
    narrow = replace(file, cells=file.cells.drop(others, strict=False)) if others else file
    values = file.reader.values(narrow.collect(), columns)
    return int(values.hash_rows().sum())
