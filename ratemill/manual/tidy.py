"""Turn the printed pieces of a table into tidy rows: keys, a value, and the cell that prints it."""

from collections.abc import Iterable, Iterator
from typing import Any

import polars as pl

from ratemill import pdf
from ratemill.errors import ManualError
from ratemill.manual import printed
from ratemill.manual.locate import Part, section_text
from ratemill.manual.model import tidy_columns
from ratemill.manual.table_spec import Key, TableSpec, compiled


def tidy(parts: Iterable[Part], spec: TableSpec) -> pl.DataFrame:
    """One row for each value cell. `cell` is left for the caller to number."""
    records = list(_records(parts, spec))
    for name, key in spec.keys.items():
        if key.is_range:
            _add_ranges(records, name, key)
    dtypes = {name: declared.dtype for name, declared in tidy_columns(spec).items()}
    days = {name: pl.Int32() for name, dtype in dtypes.items() if dtype == pl.Date}
    return pl.DataFrame(records, schema=dtypes | days).cast(pl.Schema(dtypes))


def _records(parts: Iterable[Part], spec: TableSpec) -> Iterator[dict[str, Any]]:
    sections: dict[str, str] = {}
    for part in parts:
        headings = {name: _heading(part, key) for name, key in spec.keys.items() if key.source == "heading"}
        layout = _layout(part, spec)
        for row in part.body:
            if text := section_text(row, spec):
                sections |= {
                    name: text
                    for name, key in spec.keys.items()
                    if key.source == "section" and _label(text, key)
                }
                continue
            for index, key_columns in layout.items():
                if not row[index].text:
                    continue
                texts = (
                    sections
                    | headings
                    | {name: printed.plain(row[at].text) for name, at in key_columns.items()}
                )
                texts |= {
                    name: part.headers[index] for name, key in spec.keys.items() if key.source == "header"
                }
                if all(_wanted(texts.get(name, ""), key) for name, key in spec.keys.items()):
                    keys = {
                        name: _key(name, texts.get(name, ""), key, part.page)
                        for name, key in spec.keys.items()
                    }
                    yield keys | _value(row[index], spec, part.page)


def _layout(part: Part, spec: TableSpec) -> dict[int, dict[str, int]]:
    """For each value column, the column of each row key: the nearest to its left, as blocks may repeat."""
    holders = {
        name: _columns(part, key.column) if key.column else [0]
        for name, key in spec.keys.items()
        if key.source == "column"
    }
    for name, found in holders.items():
        if not found:
            raise ManualError(f"page {part.page} has no column '{spec.keys[name].column}' for the key {name}")
    taken = {index for found in holders.values() for index in found}
    values = _columns(part, spec.value.column) if spec.value.column else range(len(part.headers))
    if spec.value.right_of:
        values = [index for index in values if index - 1 in _columns(part, spec.value.right_of)]
    return {
        index: {
            name: max((at for at in found if at < index), default=found[0]) for name, found in holders.items()
        }
        for index in values
        if index not in taken
    }


def _columns(part: Part, pattern: str) -> list[int]:
    return [index for index, header in enumerate(part.headers) if compiled(pattern).search(header)]


def _heading(part: Part, key: Key) -> str:
    """The last match above the table of any of the key's patterns."""
    patterns = [*key.labels.values()] or [key.pattern or ".+"]
    for text in reversed(part.above):
        if matches := [found for pattern in patterns for found in compiled(pattern).finditer(text)]:
            return max(matches, key=lambda found: found.start())[0]
    return ""


def _wanted(text: str, key: Key) -> bool:
    if key.only and not compiled(key.only).search(text):
        return False
    return not (key.skip and compiled(key.skip).search(text))


def _label(text: str, key: Key) -> str | None:
    """The key's own text. A printed number or band that no label names stands for itself."""
    for label, pattern in key.labels.items():
        if compiled(pattern).search(text):
            return label
    if key.labels and key.type == "text":
        return None
    if key.pattern:
        found = compiled(key.pattern).search(text)
        text = (found[1] if found.groups() else found[0]) or "" if found else ""
    return " ".join(text.split()) or None


def _key(name: str, text: str, key: Key, page: int) -> str | float:
    label = _label(text, key)
    value = printed.number(label, scale=key.scale) if label and key.type == "number" else label
    if value is None or (key.is_range and _range(str(value), key) is None):
        raise ManualError(f"page {page}: cannot read the key {name} as {key.type} from {text!r}")
    return value


def _range(label: str, key: Key) -> printed.Band | None:
    return printed.period(label) if key.type == "period" else printed.band(label, scale=key.scale)


def _add_ranges(records: list[dict[str, Any]], name: str, key: Key) -> None:
    bands = {label: found for label in {record[name] for record in records} if (found := _range(label, key))}
    met = printed.meeting(set(bands.values()), key.edges) if key.edges else {}
    for record in records:
        band = bands[record[name]]
        record[f"{name}_low"], record[f"{name}_high"], record[f"{name}_ends"] = met.get(band, band)


def _value(cell: pdf.Cell, spec: TableSpec, page: int) -> dict[str, Any]:
    value: str | float | None = printed.plain(cell.text)
    if spec.value.type != "text":
        value = printed.number(cell.text, scale=spec.value.scale, percent=spec.value.type == "percent")
    box = cell.box._asdict() if cell.box else {}
    return {"value": value, "printed": cell.text, "page": page, "ocr": cell.ocr, **box}
