"""Write a drafted manual's files."""

import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import Template

from ratemill.manual.draft.infer import Yaml
from ratemill.manual.draft.tables import DraftedTable
from ratemill.manual.json_schema import schema_path
from ratemill.manual.writing import checks_lines, inline

_WIDTH = 110  # characters; a longer key is written over several lines
_MANUAL = Template("""\
# A draft. Look over tables.yaml, fill in the worksheet, and run `ratemill check` on this folder.
format: 1
name: $name
line: $line  # its inputs go in raw/$line/, and its results in the schema $line
# effective: {from: 2025-01-01, to: 2025-12-31}
${ocr}include: [tables.yaml]

# To rate with it, take the "# " off the lines below, and write the filing's order of calculation as steps.
# inputs:
#   groups:
#     description: The rows to rate, from raw/$line/groups.csv.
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
    folder: Path, filing: Path, tables: Sequence[DraftedTable], *, name: str, line: str, ocr: bool
) -> None:
    """The folder must not hold any of these files yet."""
    read = [each for each in tables if not each.problem]
    first = next((each for each in read if each.yaml.get("value", {}).get("type") != "text"), None)
    keys: Yaml = first.yaml.get("keys", {}) if first else {}
    kinds = {"number": "number", "band": "number", "period": "date"}
    columns = {key: kinds.get(declared.get("type"), "code") for key, declared in keys.items()}
    manual = _MANUAL.substitute(
        name=inline(name),
        line=line,
        ocr="ocr: true\n" * ocr,
        table=first.name if first else "TABLE",
        columns="".join(f"#       by_{key}: {{type: {kind}}}\n" for key, kind in columns.items()) + "#",
        match=", ".join(f"{inline(key)}: by_{key}" for key in keys),
    )
    texts = {"tables.yaml": "\n".join(_tables(tables)), "examples.yaml": _EXAMPLES, "errata.yaml": _ERRATA}
    schemas = {"manual.yaml": "manual", "tables.yaml": "included", "errata.yaml": "errata"}
    (folder / ".schemas").mkdir(parents=True, exist_ok=True)
    if not (folder / "filing.pdf").exists():
        shutil.copyfile(filing, folder / "filing.pdf")
    for file, text in (texts | {"manual.yaml": manual}).items():
        if file in schemas:
            schema = shutil.copy(schema_path(schemas[file]), folder / ".schemas")
            text = f"# yaml-language-server: $schema=.schemas/{Path(schema).name}\n{text}"
        (folder / file).write_text(text, encoding="utf-8")


def _tables(tables: Sequence[DraftedTable]) -> Iterator[str]:
    yield "# Drafted from filing.pdf. Rename what you use, and delete the rest."
    yield "# A key's `skip` leaves rows out, as N/A among numbers: see that the worksheet provides for them."
    yield "tables:" if any(not each.problem for each in tables) else "tables: {}"
    uses = Counter(inline(key) for each in tables for key in each.yaml.get("keys", {}).values())
    anchors: dict[str, str] = {}
    for table in tables:
        if table.problem:
            yield f"  # To finish by hand, as {' '.join(table.problem.split())}:"
            yield f"  # {table.name}:  # {table.pages}"
            yield from (f"  #   {part}: {inline(value)}" for part, value in table.yaml.items() if value)
        else:
            yield f"  {inline(table.name)}:  # {table.pages}"
            for part, value in table.yaml.items():
                if part == "keys":
                    yield "    keys:"
                    for name, key in value.items():
                        yield from _key(name, key, anchors, shared=uses[inline(key)] > 1)
                else:
                    yield from checks_lines(value) if part == "checks" else [f"    {part}: {inline(value)}"]
        yield ""


def _key(name: str, key: Yaml, anchors: dict[str, str], *, shared: bool) -> Iterator[str]:
    """A long key is written out once, and later tables refer to it."""
    text, start = inline(key), f"      {inline(name)}:"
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
                yield "        labels:"
                yield from (f"          {inline(label)}: {inline(each)}" for label, each in value.items())
            else:
                yield f"        {part}: {inline(value)}"
