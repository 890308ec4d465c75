"""Warn of the reader's doubts about the cells that a manual uses, until something clears them.

An erratum clears its cell, and a review its table. A passed check clears only the doubt that OCR brings.
"""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ratemill import formatting as fmt
from ratemill import pdf
from ratemill.findings import Finding
from ratemill.manual.errata import Review
from ratemill.manual.printed_values import PrintedValue

DOUBT, OCR = "doubt", "ocr"
"""The names of the warnings."""
_CONTENT_DIGITS = 12
_MOST_NAMED = 10
"""Of one kind of doubt in one table. The rest share a warning."""


@dataclass(frozen=True)
class TableDoubts:
    """One table of a manual, with each of its cells by number."""

    name: str
    cells: Mapping[int, PrintedValue]

    @cached_property
    def in_doubt(self) -> dict[int, PrintedValue]:
        return {
            cell: each
            for cell, each in self.cells.items()
            if (each.doubts or each.cell.ocr) and not (each.is_corrected or each.is_reviewed)
        }

    @cached_property
    def content(self) -> str:
        """Stands for what a reviewer saw. It changes with any value, key, printed text or kind of doubt."""
        seen = sorted(
            repr((each.keys, each.value, each.cell.text, sorted({doubt.kind for doubt in each.doubts})))
            for each in self.cells.values()
        )
        return hashlib.sha256("\n".join(seen).encode()).hexdigest()[:_CONTENT_DIGITS]

    def is_open(self, reviews: Iterable[Review]) -> bool:
        return bool(self.in_doubt) and not any(
            review.table == self.name and review.content == self.content for review in reviews
        )

    def reasons(self) -> dict[int, str]:
        """For each cell with a doubt other than that of OCR."""
        doubted = {cell: each.doubts for cell, each in self.in_doubt.items() if each.doubts}
        return {
            cell: "; ".join(dict.fromkeys(each.reason for each in doubts)) for cell, doubts in doubted.items()
        }

    def findings(self) -> Iterator[Finding]:
        """A warning for each doubt, with the cell if it concerns just one."""
        by_kind: dict[str, dict[tuple[str | None, int | None, pdf.Doubt], list[int]]] = {}
        for cell, each in self.in_doubt.items():
            for doubt in each.doubts:
                by_kind.setdefault(doubt.kind, {}).setdefault((each.filing, each.page, doubt), []).append(
                    cell
                )
        for touched in by_kind.values():
            doubts = [(doubt, cells) for (*_, doubt), cells in touched.items()]
            yield from (self._finding(doubt.reason, cells) for doubt, cells in doubts[:_MOST_NAMED])
            if rest := doubts[_MOST_NAMED:]:
                cells = sorted({cell for _, cells in rest for cell in cells})
                places = dict.fromkeys((self.cells[cell].page, self.cells[cell].filing) for cell in cells)
                pages = [f"{page} of {filing}" if filing else page for page, filing in places]
                where = f"{fmt.noun_for(len(pages), 'page')} {fmt.first_few(pages, _MOST_NAMED)}"
                if addresses := [*filter(None, (self.cells[cell].cell.address for cell in cells))]:
                    where = fmt.first_few(addresses, _MOST_NAMED)
                yield self._finding(f"{rest[0][0].reason}, and the like on {where}", cells)

    def scanned(self, borne_out: Collection[int] = ()) -> Iterator[Finding]:
        """A warning for each page with cells from OCR, other than those that a check has borne out."""
        left = (each for cell, each in self.in_doubt.items() if each.cell.ocr and cell not in borne_out)
        for (page, filing), count in Counter((each.page, each.filing) for each in left).items():
            message = (
                f"OCR read {fmt.count(count, 'cell')} on {fmt.page(page, filing)} that no `sums` or `agrees` "
                f"check bears out. {self._remedy}"
            )
            yield Finding("warning", self.name, OCR, message, page, filing=filing)

    def _finding(self, reason: str, cells: list[int]) -> Finding:
        first = self.cells[cells[0]]
        keys, is_one = fmt.cell_keys(first.keys), len(cells) == 1
        what = f"{keys} is" if is_one else f"{fmt.count(len(cells), 'cell')}, from {keys}, are"
        printed, cell = (first.cell.text, cells[0]) if is_one else (None, None)
        message = f"{what} in doubt: {reason}. {self._remedy}"
        place = first.page, printed, cell
        return Finding(
            "warning", self.name, DOUBT, message, *place, filing=first.filing, address=first.cell.address
        )

    @property
    def _remedy(self) -> str:
        entry = f'{{table: {self.name}, content: "{self.content}"}}'
        source = "sheet" if next(iter(self.in_doubt.values())).cell.address else "page"
        how = f"add an erratum, or if all is right `reviewed: [{entry}]`"
        return f"Compare with the {source}. In errata.yaml, {how}"
