"""Typeset the three sample filings in new looks, and compare what is read from each with the sample.

`python -m benchmarks.suites.typesettings LOOK...` runs only the looks named.
"""

import shutil
import sys
from collections import Counter
from datetime import date

import polars as pl

from benchmarks.harness import ROOT, SCRATCH, print_table
from benchmarks.samples.typeset import LOOKS, content, typeset
from ratemill import pdf
from ratemill.errors import ManualError
from ratemill.features.rating import line_step
from ratemill.manual import read_manual

WORK = SCRATCH / "typesettings"
CACHE = WORK / "cache"
PLACE = ("page", "x0", "top", "x1", "bottom", "cell", "printed")


def body_rows(document):
    """The filled cells of each body row, without white space."""
    tables = (block for block in content(document) if not isinstance(block, str))
    rows = (row for table in tables for row in table.rows[table.header_rows :])
    return Counter(
        tuple("".join(text.split()) for text in row if text) for row in rows if sum(map(bool, row)) > 1
    )


def rates(manual):
    """The keys and values of every table, without their places or spacing."""
    squeezed = pl.col(pl.String).str.replace_all(" ", "")
    return {
        name: table.drop(PLACE, strict=False).with_columns(squeezed) for name, table in manual.tables.items()
    }


def premiums(manual):
    """What each worksheet puts out for the sample block. Empty for a manual with no such worksheet."""
    line, outputs = manual.spec.line, [each.output for each in manual.spec.worksheets.values() if each.output]
    if not outputs:
        return {}
    folder = ROOT / "raw" / line
    outcome = line_step(line, {manual.id: manual.spec}).run_alone(folder, date.max, [manual])
    names = (f"{line}.{output.table}" for output in outputs)
    return {name: outcome.scan(name).collect() for name in names if name in outcome.tables}


def same(ours, theirs):
    return [frame for name, frame in ours.items() if name in theirs and frame.equals(theirs[name])]


def compare(folder, looks):
    sample, manual = pdf.read(folder / "filing.pdf", cache=CACHE), read_manual(folder, CACHE)
    blocks, rows, tables, rated = content(sample), body_rows(sample), rates(manual), premiums(manual)
    for name in looks:
        copy = shutil.copytree(
            folder, WORK / name / folder.name, dirs_exist_ok=True, copy_function=shutil.copyfile
        )
        found = pdf.read(typeset(blocks, LOOKS[name], copy / "filing.pdf"), cache=CACHE)
        right = f"{(rows & body_rows(found)).total():,} of {rows.total():,}"
        try:
            again = read_manual(copy, CACHE)
        except ManualError:
            yield folder.name, name, len(found.pages), right, "refused", "refused"
            continue
        equal = f"{len(same(tables, rates(again)))} of {len(tables)}"
        yield folder.name, name, len(found.pages), right, equal, describe_premiums(rated, premiums(again))


def describe_premiums(rated, again):
    if not rated:
        return "none to rate"
    if differing := len(rated) - len(same(rated, again)):
        return f"no: {differing} of {len(rated)} results differ"
    return f"yes, {sum(frame.height for frame in rated.values()):,} rows"


def main(looks=LOOKS):
    folders = sorted(path.parent for path in ROOT.glob("raw/manuals/*/filing.pdf"))
    print_table(
        ["Filing", "Look", "Pages", "Body rows right", "Manual's tables equal", "Premiums identical"],
        (row for folder in folders for row in compare(folder, looks)),
    )


if __name__ == "__main__":
    main(sys.argv[1:] or LOOKS)
