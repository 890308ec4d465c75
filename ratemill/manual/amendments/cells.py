"""A table's cells across editions: which is which, and where each belongs."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from posixpath import normpath

from ratemill import formatting as fmt
from ratemill.manual import printed
from ratemill.manual.cell_text import read_range
from ratemill.manual.check_spec import Label
from ratemill.manual.model import Manual
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.table_spec import DEFAULT_FILING, TableSpec

Home = tuple[str, str]
"""A file, and a page or sheet in it. The second is empty for a CSV file."""
Keys = Mapping[str, Label | None]
STATED = "manual.yaml"
"""The file of a cell that this edition's `changes` give."""
_MOST_LISTED = 4


def cells_of(manual: Manual, table: str) -> list[PrintedValue]:
    """Each with the name of its file, in the order of the print."""
    frames = [manual.tables[table], *([manual.left_out[table]] if table in manual.left_out else [])]
    values = (
        manual.printed_values[cell] for cell in sorted(cell for rows in frames for cell in rows["cell"])
    )
    file = manual.spec.tables[table].file or DEFAULT_FILING
    return [replace(each, filing=each.filing or file) for each in values]


def inherited_cells(base: Manual, name: str, table: str) -> list[PrintedValue]:
    """The earlier edition's cells, with their files as seen from a folder beside the one called `name`."""
    is_reviewed = all(each.name != table for each in base.doubted)
    return [
        replace(
            each,
            filing=beside(name, each.filing),
            home=each.home and (beside(name, each.home[0]), each.home[1]),
            is_reviewed=each.is_reviewed or is_reviewed,
        )
        for each in cells_of(base, table)
    ]


@cache
def beside(name: str, filing: str | None) -> str:
    return normpath(f"../{name}/{filing or DEFAULT_FILING}")


def rates(value: PrintedValue) -> bool:
    return not value.dropped and None not in value.keys.values()


def source_of(value: PrintedValue) -> Home:
    """The page that prints a cell."""
    within = f"page {value.page}" if value.page else (value.cell.address or "").rpartition("!")[0]
    return value.filing or "", within


def home_of(value: PrintedValue) -> Home:
    """The page that a cell belongs to, which is replaced as a whole."""
    return value.home or source_of(value)


def place_of(value: PrintedValue) -> object:
    """Tells a printed cell from every other, whichever table reads it."""
    return value.filing, value.page, value.cell.box or value.cell.address or (value.row[1], value.cell.text)


def identifier_of(spec: TableSpec) -> Callable[[Keys], tuple[Hashable, ...]]:
    """A function that gives the meaning of some keys, so that `30-34` and `30 - 34` are one row."""

    @cache
    def meaning(name: str, label: Label | None) -> Hashable:
        if not isinstance(label, str):
            return label
        return (
            read_range(label, spec.keys[name])
            if spec.keys[name].is_range
            else printed.plain(label).casefold()
        )

    return lambda keys: tuple(meaning(name, keys[name]) for name in spec.keys if name in keys)


def by_keys(values: Iterable[PrintedValue], spec: TableSpec) -> dict[tuple[Hashable, ...], PrintedValue]:
    """The cells that rate, by the meaning of their keys."""
    identify = identifier_of(spec)
    return {identify(each.keys): each for each in values if rates(each)}


def in_key_order(values: Sequence[PrintedValue], spec: TableSpec) -> list[PrintedValue]:
    """Cells of several editions have no one order in print, so each key is placed by its size."""
    values = [replace(each, places=dict(each.places)) for each in values]
    for name, key in spec.keys.items():
        if key.type == "text":
            continue
        labels = {label for each in values if (label := each.keys[name]) is not None}
        bands = {label: read_range(str(label), key) for label in labels} if key.is_range else {}
        sizes = {
            label: (band.bottom, band.top) if (band := bands.get(label)) else (float(label), 0.0)
            for label in labels
        }
        ranks: dict[Label | None, int] = {
            label: at for at, label in enumerate(sorted(labels, key=sizes.__getitem__))
        }
        for each in values:
            each.places[name] = each.places[name]._replace(
                piece=0, column=0, row=ranks.get(each.keys[name], 0)
            )
    return values


def listed_homes(values: Iterable[PrintedValue], home: Callable[[PrintedValue], Home] = source_of) -> str:
    """Such as "filing.pdf page 3, page 4"."""
    files: dict[str, dict[str, None]] = {}
    for file, within in map(home, values):
        files.setdefault(file, {})[within] = None
    return fmt.first_few(
        [f"{file} {fmt.first_few(each, _MOST_LISTED)}".strip() for file, each in files.items()], 3, "; "
    )


def listed_keys(values: Sequence[PrintedValue]) -> str:
    return fmt.first_few([fmt.cell_keys(each.keys) for each in values], _MOST_LISTED, "; ")


def listed_changes(pairs: Sequence[tuple[PrintedValue, PrintedValue]]) -> str:
    texts = [f"{fmt.cell_keys(new.keys)} from {_value(old)} to {_value(new)}" for old, new in pairs]
    return fmt.first_few(texts, _MOST_LISTED, "; ")


def _value(cell: PrintedValue) -> str:
    return repr(cell.cell.text) if cell.value is None else fmt.label(cell.value)
