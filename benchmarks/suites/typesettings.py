"""Typeset the three sample filings in new looks, and compare what is read from each with the sample."""

import shutil
from collections import Counter

import polars as pl

from benchmarks.harness import ROOT, SCRATCH, print_table
from benchmarks.samples.typeset import LOOKS, content, typeset
from ratemill import pdf
from ratemill.errors import ManualError
from ratemill.manual import read_manual

WORK = SCRATCH / "typesettings"
CACHE = WORK / "cache"
PLACE = ("page", "x0", "top", "x1", "bottom", "cell", "printed")


def body_rows(document):
    """The filled cells of each body row, without white space."""
    grids = (block for block in content(document) if not isinstance(block, str))
    rows = (row for grid in grids for row in grid.rows[grid.header_rows :])
    return Counter(
        tuple("".join(text.split()) for text in row if text) for row in rows if sum(map(bool, row)) > 1
    )


def rates(folder):
    """Every table of a manual, without its places or spacing. Equal tables give equal premiums."""
    squeezed = pl.col(pl.String).str.replace_all(" ", "")
    tables = read_manual(folder, CACHE).tables
    return {name: table.drop(PLACE, strict=False).with_columns(squeezed) for name, table in tables.items()}


def compare(folder):
    sample = pdf.read(folder / "filing.pdf", cache=CACHE)
    rows, tables = body_rows(sample), rates(folder)
    for name, look in LOOKS.items():
        copy = shutil.copytree(
            folder, WORK / name / folder.name, dirs_exist_ok=True, copy_function=shutil.copyfile
        )
        found = pdf.read(typeset(content(sample), look, copy / "filing.pdf"), cache=CACHE)
        try:
            same = sum(table.equals(tables[key]) for key, table in rates(copy).items())
            verdict = f"{same} of {len(tables)}"
        except ManualError:
            verdict = "refused: a table is not found"
        yield (
            folder.name,
            name,
            len(found.pages),
            f"{(rows & body_rows(found)).total() / rows.total():.2%}",
            verdict,
        )


def main():
    folders = sorted(path.parent for path in ROOT.glob("raw/manuals/*/filing.pdf"))
    print_table(
        ["Filing", "Look", "Pages", "Body rows the same", "Manual's tables identical"],
        (row for folder in folders for row in compare(folder)),
    )
