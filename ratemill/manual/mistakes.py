"""Mistakes that lie between the parts of a manual, where no one model can see them."""

from collections.abc import Iterable, Iterator

from ratemill.errors import suggestion
from ratemill.manual import check_spec as checks
from ratemill.manual.errata import Errata, as_key
from ratemill.manual.model import RESERVED
from ratemill.manual.spec import ManualSpec
from ratemill.manual.table_spec import WORKBOOK_ENDINGS, Find, TableSpec

Location = tuple[str | int, ...]
Mistake = tuple[Location, str]
_ON_KEYS = (checks.Complete, checks.Has, checks.Count, checks.Bands, checks.Sorted)


def spec_mistakes(spec: ManualSpec) -> Iterator[Mistake]:
    for name, table in spec.tables.items():
        for location, cause in _table_mistakes(table, spec):
            yield ("tables", name, *location), cause


def _table_mistakes(table: TableSpec, spec: ManualSpec) -> Iterator[Mistake]:
    if table.file is None and table.find == Find():
        yield (), "give either `find`, with words that find the table in the filing, or `file`"
    elif table.file and table.find.filing:
        yield ("find", "filing"), "give either `file` or `find.filing`"
    elif table.file and not (table.is_whole_file or table.file.lower().endswith(WORKBOOK_ENDINGS)):
        yield ("find",), "only a workbook has tables to find: give either `find` or `file`"
    if table.find.text and table.find.model_dump(exclude_defaults=True, exclude={"text", "filing", "pages"}):
        yield ("find", "text"), "`text` finds no table, so only `filing` and `pages` can narrow it"
    ranges = {
        f"{name}_{end}" for name, key in table.keys.items() if key.is_range for end in ("low", "high", "ends")
    }
    for name, key in table.keys.items():
        if name in RESERVED | ranges:
            yield ("keys", name), f"'{name}' is a column that ratemill adds: give the key another name"
        if key.column and key.source != "column":
            yield (
                ("keys", name, "column"),
                f"a key from the {key.source} has no column; try `pattern` or `only`",
            )
        if key.source == "page" and not key.patterns:
            yield ("keys", name), "a key from the page needs a `pattern`, such as 'Area: (\\w+)', or `labels`"
        if key.up_to and (key.type, key.source) != ("band", "column"):
            yield ("keys", name, "up_to"), "only a band from a column has an upper end: add `type: band`"
        if key.edges and not key.is_range:
            yield ("keys", name, "edges"), "only a band or a period has edges: add `type: band`"
    for number, check in enumerate(table.checks):
        yield from ((("checks", number), cause) for cause in _check_mistakes(check, table, spec))


def _check_mistakes(check: checks.BaseCheck, table: TableSpec, spec: ManualSpec) -> Iterator[str]:
    per = check.per or () if isinstance(check, checks.Has) else ()
    if unknown := list(unknown_keys([*check.axes, *check.where, *check.unless, *per], table)):
        yield from unknown
        return
    types = {table.keys[key].type for key in check.axes}
    if table.value.type == "text" and not isinstance(check, (*_ON_KEYS, checks.Expect)):
        yield f"`{check.kind}` needs numbers, and this table's values are text"
    elif isinstance(check, checks.Bands) and not types <= {"band", "period"}:
        yield f"the key {check.bands} is not a band: give it `type: band`"
    elif isinstance(check, checks.Sorted) and "text" in types:
        yield f"the key {check.sorted} is text: give it `type: number` or `type: band`"
    elif isinstance(check, checks.Proportional) and len(set(check.axes)) < 2:
        yield "give two different keys"
    elif isinstance(check, checks.Agrees):
        if check.agrees in spec.tables:
            yield from unknown_keys(check.at, spec.tables[check.agrees])
        else:
            yield f"unknown table '{check.agrees}'{suggestion(check.agrees, spec.tables)}"
    if isinstance(check, checks.Between | checks.Ratio):
        low, high = check.between
        if (low is None and high is None) or (low is not None and high is not None and low > high):
            yield "give the lowest value, then the highest"


def unknown_keys(names: Iterable[str], table: TableSpec) -> Iterator[str]:
    for name in names:
        if name not in table.keys:
            known = suggestion(name, table.keys) or f"; the keys are {', '.join(table.keys)}"
            yield f"the table has no key '{name}'{known}"


def errata_mistakes(errata: Errata, spec: ManualSpec) -> Iterator[Mistake]:
    for field in ("errata", "reviewed"):
        for number, entry in enumerate(getattr(errata, field)):
            if entry.table not in spec.tables:
                cause = f"unknown table '{entry.table}'{suggestion(entry.table, spec.tables)}"
                yield (field, number, "table"), cause
    for number, erratum in enumerate(errata.errata):
        if (table := spec.tables.get(erratum.table)) is None:
            continue
        causes = list(unknown_keys([*erratum.keys, *erratum.rekey], table)) or [
            f"'{label}' is not a {table.keys[name].type}"
            for name, label in erratum.rekey.items()
            if as_key(label, table.keys[name]) is None
        ]
        if isinstance(erratum.value, str) and table.value.type != "text":
            causes.append(
                f"the value '{erratum.value}' is not a plain number: write 5% as 0.05, without quotes"
            )
        yield from ((("errata", number), cause) for cause in causes)
