"""Find the edition that a manual amends, and fill in all that the amendment's YAML leaves unsaid."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from os.path import normpath
from pathlib import Path, PurePosixPath

from ratemill import formatting as fmt
from ratemill.errors import ManualError, suggestion
from ratemill.manual import printed
from ratemill.manual.amendments.spec import Change, Replacement
from ratemill.manual.errata import as_key
from ratemill.manual.mistakes import Mistake, unknown_keys
from ratemill.manual.spec import Effective, ManualSpec, Sections
from ratemill.manual.table_spec import TableSpec

_ADJUSTABLE = {"description", "checks"}
"""What may change in a table whose cells are inherited."""


def _absolute(path: Path) -> Path:
    """Links are not followed, since a manual's folder may be a link in the project."""
    return Path(normpath(path.absolute()))


def is_in_project(folder: Path) -> bool:
    return _absolute(folder).parent.name == "manuals"


def base_folder(folder: Path, amends: str, raw: Path | None = None) -> Path:
    """The manual that `amends` names: one beside this, or for a proposal also one of the project's.

    A proposal may name it as it will once it is moved there. Without `raw`, its project is any `raw` folder
    above it, or the one in the working folder.
    """
    here, parts = _absolute(folder), PurePosixPath(normpath(amends)).parts
    projects = [raw] if raw else [*(each / "raw" for each in here.parents), Path("raw")]
    homes = [
        Path(normpath(folder / "..")),
        *(() if is_in_project(folder) else (each / "manuals" for each in projects)),
    ]
    known = [path.parent for home in homes for path in sorted(home.glob("*/manual.yaml"))]
    exact = [each for each in known if _absolute(each) == _absolute(here / amends)]
    named = [each for each in known if parts in ((each.name,), ("..", each.name))]
    if found := sorted((*exact, *named), key=lambda each: _absolute(each) == here):
        return found[0]
    names = [f"../{each.name}" for each in known if _absolute(each) != here]
    where = "beside this one" if is_in_project(folder) else "beside this one or in the project's raw/manuals"
    others = f"; there {'is' if len(names) == 1 else 'are'} {fmt.first_few(names, 6)}" if names else ""
    raise ManualError(f"'{amends}' is not a manual {where}{suggestion(amends, names) or others}")


def inherited(own: ManualSpec, base: ManualSpec) -> ManualSpec:
    """An entry of the amendment takes the place of the earlier one of its name.

    A table with its own `find` or `file` is also entered under `replaces`.
    """
    sections = {name: getattr(base, name) | getattr(own, name) for name in Sections.model_fields}
    replaces = dict(own.replaces)
    for name, table in own.tables.items():
        if has_own_cells(table):
            replaces[name] = Replacement(scope="table", find=table.find, file=table.file)
        else:
            adjusted = {field: getattr(table, field) for field in table.model_fields_set}
            sections["tables"][name] = base.tables[name].model_copy(update=adjusted)
    stated, earlier = own.effective, base.effective
    start = stated.start if "start" in stated.model_fields_set else earlier.start
    end = stated.end if "end" in stated.model_fields_set or start > earlier.end else earlier.end
    effective = Effective.model_validate({"from": min(start, end), "to": end})
    return own.model_copy(update={**sections, "effective": effective, "replaces": replaces})


def has_own_cells(table: TableSpec) -> bool:
    return bool({"find", "file"} & table.model_fields_set)


def amendment_start(name: str, specs: Iterable[ManualSpec]) -> date | None:
    """The day on which the first amendment of the manual in this folder starts."""
    return min((each.effective.start for each in specs if each.base_name == name), default=None)


def ended(spec: ManualSpec, start: date | None) -> ManualSpec:
    """An edition ends on the day before its amendment starts, if it has not ended by then."""
    if start is None or not spec.effective.start < start <= spec.effective.end:
        return spec
    effective = spec.effective.model_copy(update={"end": start - timedelta(days=1)})
    return spec.model_copy(update={"effective": effective})


def amendment_mistakes(own: ManualSpec, base: ManualSpec, *, is_dated: bool) -> Iterator[Mistake]:
    """`is_dated` is false for a proposal, which is priced whatever its dates."""
    if own.line != base.line:
        yield ("line",), f"the edition that this amends is of the line {base.line}: leave `line` out"
    if is_dated and own.effective.start <= base.effective.start:
        after = "" if base.effective.start == date.min else f", later than {base.effective.start}"
        yield ("effective",), f"say when the amendment starts{after}: `effective: {{from: DATE}}`"
    rules = own.model_dump_json(include={"worksheets", "inputs"})
    for name in own.constants.keys() - base.constants.keys():
        if not re.search(rf"\b{name}\b", rules, re.IGNORECASE):
            cause = "the earlier edition has no such constant, and no step reads it"
            yield ("constants", name), cause + suggestion(name, base.constants)
    for name, table in own.tables.items():
        if has_own_cells(table):
            continue
        if name not in base.tables:
            cause = "the earlier edition has no such table, and it has no `find` or `file`"
            yield ("tables", name), cause + suggestion(name, base.tables)
        elif fixed := sorted(table.model_fields_set - _ADJUSTABLE):
            cause = "only `checks` and `description` can change alone: give the whole table, with `find`"
            yield ("tables", name, fixed[0]), cause
    for name, replacement in own.replaces.items():
        if name not in base.tables:
            yield ("replaces", name), f"unknown table '{name}'{suggestion(name, base.tables)}"
        elif name in own.tables and has_own_cells(own.tables[name]):
            yield ("replaces", name), "it is also under `tables`, which replaces all of it: keep one"
        else:
            yield from (
                (("replaces", name, "keys"), each)
                for each in unknown_keys(replacement.keys, base.tables[name])
            )
    tables = base.tables | {name: each for name, each in own.tables.items() if has_own_cells(each)}
    for number, change in enumerate(own.changes):
        yield from ((("changes", number), cause) for cause in _change_mistakes(change, tables))


def _change_mistakes(change: Change, tables: dict[str, TableSpec]) -> Iterator[str]:
    if (table := tables.get(change.table)) is None:
        yield f"unknown table '{change.table}'{suggestion(change.table, tables)}"
    elif unknown := [*unknown_keys(change.keys, table)]:
        yield from unknown
    elif (lacking := [name for name in table.keys if name not in change.keys]) and not (
        change.drop and change.keys
    ):
        yield f"give its keys: {', '.join(lacking)} {'is' if len(lacking) == 1 else 'are'} missing"
    else:
        for name, label in change.keys.items():
            if as_key(label, table.keys[name]) is None:
                yield f"'{label}' is not a {table.keys[name].type}"
        if (
            table.value.type != "text"
            and isinstance(change.value, str)
            and printed.number(change.value) is None
        ):
            yield f"the value '{change.value}' is not a number"
