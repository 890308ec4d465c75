"""How many rate tables of real filings are usable as drafted, and whether the draft's own verdict is true.

The labels are in benchmarks/labels/drafts.yaml. A table is usable if it loads, has as many values as were
counted on the page, and gives each labelled cell once, under those keys and no others. The draft's report has
no say in that. Run `python -m benchmarks.suites.drafts` to list the tables that are not usable.
"""

import re
import time
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import yaml

from benchmarks.harness import ROOT, SHARED, print_table
from ratemill.manual import Manual, printed, read_manual
from ratemill.manual.cache import user_cache
from ratemill.manual.draft import (
    DraftedTable,
    Status,
    draft_tables,
    names_in_folder,
    read_sources,
    write_draft,
)

FILINGS = SHARED / "filings" / "real"
LABELS = ROOT / "benchmarks" / "labels" / "drafts.yaml"


class Draft(NamedTuple):
    tables: Sequence[DraftedTable]
    manual: Manual
    """As its written folder loads."""
    pages: int
    seconds: float


def drafted(pattern: str) -> Draft:
    with TemporaryDirectory() as name:
        folder = Path(name)
        named = names_in_folder(sorted(FILINGS.glob(pattern)), folder)
        filings = read_sources(named, None, user_cache(), ocr=False)
        start = time.process_time()
        tables = draft_tables(*filings)
        write_draft(folder, named, tables, name="draft", line="draft", ocr=False)
        seconds = time.process_time() - start
        return Draft(
            tables, read_manual(folder, user_cache()), sum(len(each.pages) for each in filings), seconds
        )


def meets(wanted: object, row: dict, key: str) -> bool:
    if isinstance(wanted, str):
        words = (f" {' '.join(re.findall(r'[a-z0-9]+', str(each).lower()))} " for each in (wanted, row[key]))
        return next(words) in next(words)
    if f"{key}_ends" in row:
        return printed.Band(row[f"{key}_low"], row[f"{key}_high"], row[f"{key}_ends"]).holds(wanted)
    return row[key] == wanted


def fits(wanted: list, row: dict, keys: list[str], lone: set[str]) -> bool:
    """Whether the keys take all that is wanted, in order. A key with a `lone` label may take nothing."""
    if not keys:
        return not wanted
    first, *rest = keys
    met = len([*takewhile(lambda each: meets(each, row, first), wanted)])
    return any(fits(wanted[taken:], row, rest, lone) for taken in range(first not in lone, met + 1))


def values_at(manual: Manual, name: str, wanted: list) -> list[object]:
    """The values that a lookup by just these would find. Of text that fits, the shortest is meant."""
    frame, keys = manual.tables[name], [*manual.spec.tables[name].keys]
    lone = {key for key in keys if frame[key].n_unique() == 1}
    rows = [row for row in frame.iter_rows(named=True) if fits(wanted, row, keys, lone)]
    lengths = [sum(len(str(row[key])) for key in keys if f"{key}_ends" not in row) for row in rows]
    return [row["value"] for row, length in zip(rows, lengths, strict=True) if length == min(lengths)]


def is_usable(table: DraftedTable, manual: Manual, label: dict) -> bool:
    """Values are counted in the tables of the same kind as the labelled cells: numbers or text."""
    is_text = isinstance(label["cells"][0][-1], str)
    names = [name for name in table.yaml if (manual.spec.tables[name].value.type == "text") == is_text]
    cells = (manual.printed_values[cell] for name in names for cell in manual.tables[name]["cell"])
    count = len({id(each.cell) for each in cells if each.cell.text})
    return count == label.get("values", count) and all(
        [each for name in names for each in values_at(manual, name, wanted)] == [value]
        for *wanted, value in label["cells"]
    )


def verdict(draft: Draft, label: dict) -> tuple[bool, bool]:
    """Whether the table is usable, and whether the draft calls it ready: that which holds its first value."""
    value = label["cells"][0][-1]
    loading = [each for each in draft.tables if each.loads and each.printed.pieces[0].page == label["page"]]
    if usable := [each for each in loading if is_usable(each, draft.manual, label)]:
        return True, usable[0].status is Status.READY
    holding = (
        each
        for each in loading
        if any(value in draft.manual.tables[name]["value"].to_list() for name in each.yaml)
    )
    return False, any(each.status is Status.READY for each in holding)


def main(*, list_faults: bool = False) -> None:
    if not FILINGS.is_dir():
        print(f"Skipped: {FILINGS} is absent.\n")
        return
    labels = yaml.safe_load(LABELS.read_text(encoding="utf-8"))
    drafts = {
        pattern: drafted(pattern)
        for pattern in dict.fromkeys(each for part in labels.values() for each in part)
    }
    rows = []
    for part, filings in labels.items():
        counts = {}
        for pattern, tables in filings.items():
            verdicts = [verdict(drafts[pattern], each) for each in tables]
            counts[pattern] = Counter(verdicts)
            for label, (usable, ready) in zip(tables, verdicts, strict=True):
                if list_faults and not usable:
                    said = ", called ready" * ready
                    print(f"{part} {pattern} page {label['page']}{said}: {label['cells'][0]}")
        for name, each in (*counts.items(), ("all", sum(counts.values(), Counter()))):
            usable = each[True, True] + each[True, False]
            share = f"{usable} ({usable / each.total():.0%})"
            rows.append([part, name, each.total(), share, each[True, True], each[False, True]])
    print_table(
        [
            "Part",
            "Filing",
            "Rate tables",
            "Usable",
            "Usable, and called ready",
            "Called ready, but not usable",
        ],
        rows,
    )
    print_table(
        ["Filing", "Pages", "Ready", "To look at", "To finish by hand", "Prose", "CPU after parsing"],
        (
            [
                pattern,
                each.pages,
                *(sum(table.status is status for table in each.tables) for status in Status),
                f"{each.seconds:.1f} s",
            ]
            for pattern, each in drafts.items()
        ),
    )


if __name__ == "__main__":
    main(list_faults=True)
