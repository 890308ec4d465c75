"""Write a drafted manual's files."""

import shutil
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from string import Template
from textwrap import wrap

from ratemill.errors import ManualError
from ratemill.manual.definition import load_spec
from ratemill.manual.draft.report import notes
from ratemill.manual.draft.tables import DraftedTable, Status
from ratemill.manual.draft.words import Yaml
from ratemill.manual.json_schema import schema_path
from ratemill.manual.table_spec import DEFAULT_FILING, TableSpec
from ratemill.manual.writing import checks_lines, inline

_WIDTH = 110  # characters; a longer key is written over several lines
_MANUAL = Template("""\
# A draft. Look over tables.yaml, fill in the worksheet, and run `ratemill check` on this folder.
format: 1
name: $name
line: $line  # its inputs go in raw/$folder/, and its results in the schema $folder
# effective: {from: 2025-01-01, to: 2025-12-31}
${filings}${ocr}include: [tables.yaml]

# To rate with it, take the "# " off the lines below, and write the filing's order of calculation as steps.
# inputs:
#   groups:
#     description: The rows to rate, from raw/$folder/groups.csv.
#     columns:
#       group_id: {type: text}
$columns
# worksheets:
#   premium:
#     input: groups
#     steps:
#       - line: 1
#         name: rate
#         lookup: {table: $table, match: {$match}}
#       - {line: 2, name: premium, formula: 1 * rate, round: 2}
#     output:
#       table: rates
#       premium: premium
#       columns:
#         premium: {value: premium, description: Annual premium.}
""")
_EXAMPLES = """\
# The filing's worked examples. Each is rated again whenever the manual changes.
# examples:
#   - name: The example on page 1
#     worksheet: premium
#     row: {}  # the input's columns
#     printed: {premium: "100.00"}
"""
_ERRATA = """\
# Corrections to printed cells. Give one of `value`, `rekey` and `drop`.
# errata:
#   - table: TABLE
#     keys: {KEY: as printed}
#     printed: "10.50"
#     value: 1.05
#     reason: The decimal point is misplaced.
"""


def write_draft(
    folder: Path,
    files: Mapping[str, Path],
    tables: Sequence[DraftedTable],
    *,
    name: str,
    line: str,
    ocr: bool,
) -> None:
    """Copy the files in under their names, and write the YAML, which the folder must not hold yet."""
    loading = {own: yaml for each in tables if each.loads for own, yaml in each.yaml.items()}
    ready = (
        own for each in sorted(tables, key=lambda each: each.status is not Status.READY) for own in each.yaml
    )
    first = next(
        (own for own in ready if own in loading and loading[own].get("value", {}).get("type") != "text"), None
    )
    keys: Yaml = loading[first].get("keys", {}) if first else {}
    kinds = {"number": "number", "band": "number", "period": "date"}
    columns = {key: kinds.get(declared.get("type"), "code") for key, declared in keys.items()}
    manual = _MANUAL.substitute(
        name=inline(name),
        line=inline(line),
        folder=line,
        filings="" if [*files] == [DEFAULT_FILING] else f"filings: {inline([*files])}\n",
        ocr="ocr: true\n" * ocr,
        table=first or "TABLE",
        columns="".join(f"#       by_{key}: {{type: {kind}}}\n" for key, kind in columns.items()) + "#",
        match=", ".join(f"{inline(key)}: by_{key}" for key in keys),
    )
    texts = {"tables.yaml": "\n".join(_tables(tables)), "examples.yaml": _EXAMPLES, "errata.yaml": _ERRATA}
    schemas = {"manual.yaml": "manual", "tables.yaml": "included", "errata.yaml": "errata"}
    (folder / ".schemas").mkdir(parents=True, exist_ok=True)
    for copy, path in files.items():
        if not (folder / copy).exists():
            shutil.copyfile(path, folder / copy)
    for file, text in (texts | {"manual.yaml": manual}).items():
        if file in schemas:
            schema = shutil.copy(schema_path(schemas[file]), folder / ".schemas")
            text = f"# yaml-language-server: $schema=.schemas/{Path(schema).name}\n{text}"
        (folder / file).write_text(text, encoding="utf-8")
    written = load_spec(folder).tables
    if changed := [
        own for own, yaml in loading.items() if written.get(own) != TableSpec.model_validate(yaml)
    ]:
        raise ManualError(f"{folder / 'tables.yaml'}: {changed[0]} does not read back as it was drafted")


def _tables(tables: Sequence[DraftedTable]) -> Iterator[str]:
    yield "# A draft. Rename the tables that you use, and delete the rest."
    yield "tables:" if any(each.loads for each in tables) else "tables: {}"
    uses = Counter(
        inline(key) for each in tables for yaml in each.yaml.values() for key in yaml.get("keys", {}).values()
    )
    anchors: dict[str, str] = {}
    for table in tables:
        if table.status is Status.PROSE:
            continue
        opening = {Status.REVIEW: "To look at: ", Status.ASIDE: "To finish by hand: "}.get(table.status, "")
        for at, note in enumerate(notes(table)):
            yield from wrap(
                _printable(opening * (not at) + note),
                _WIDTH,
                initial_indent="  # ",
                subsequent_indent="  #   ",
            )
        for name, yaml in table.yaml.items():
            start = f"{inline(name)}:  # {_printable(table.printed.where)}"
            if table.loads:
                yield from (f"  {each}" for each in (start, *_parts(yaml, anchors, uses)))
            else:
                yield from (f"  # {each}" for each in (start, *_parts(yaml, {}, Counter())))
        yield ""


def _printable(text: str) -> str:
    """A filing's words cannot end a comment, or bring in a character that YAML refuses."""
    return "".join(each if each.isprintable() else " " for each in text)


def _parts(yaml: Yaml, anchors: dict[str, str], uses: Counter[str]) -> Iterator[str]:
    for part, value in yaml.items():
        if part == "keys":
            yield "  keys:"
            for name, key in value.items():
                yield from _key(name, key, anchors, shared=uses[inline(key)] > 1)
        elif part == "checks":
            yield from (each[2:] for each in checks_lines(value))
        else:
            yield f"  {part}: {inline(value)}"


def _key(name: str, key: Yaml, anchors: dict[str, str], *, shared: bool) -> Iterator[str]:
    """A long key is written out once, and later tables refer to it."""
    text, start = inline(key), f"    {inline(name)}:"
    if text in anchors:
        yield f"{start} *{anchors[text]}"
    elif len(f"{start} {text}") <= _WIDTH:
        yield f"{start} {text}"
    else:
        if shared:
            anchors[text] = f"{name}_{len(anchors) + 1}"
        yield f"{start} &{anchors[text]}" if shared else start
        for part, value in key.items():
            if part == "labels":
                yield "      labels:"
                yield from (f"        {inline(label)}: {inline(each)}" for label, each in value.items())
            else:
                yield f"      {part}: {inline(value)}"
