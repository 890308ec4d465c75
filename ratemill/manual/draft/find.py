"""Choose the `find` that takes a table's pieces and no others: by its words, or else by its pages."""

from collections import Counter
from collections.abc import Iterator, Sequence
from glob import escape
from itertools import takewhile

from ratemill import formatting as fmt
from ratemill.errors import ManualError
from ratemill.manual.draft.pieces import PrintedTable, is_heading, without_continued
from ratemill.manual.draft.words import Yaml, any_of, literal
from ratemill.manual.locate import Filing, TablePiece, find_pieces
from ratemill.manual.table_spec import Find, TableSpec

_RARE_HEADERS = 2  # lines of its header that a table is found by, besides the first
_MOST_TITLES = 6  # of a folded table, which one pattern lists
_LIKELY_TITLES = 3  # headings that are tried before the pages are given


class Finder:
    def __init__(self, filings: Sequence[Filing], *, by_pages: bool) -> None:
        """`by_pages` is for filings that were read in part, whose other pages might match the same words."""
        self.filings, self.by_pages = filings, by_pages
        self.header_lines = Counter(
            line
            for headers in {placed.headers for filing in filings for placed in filing.tables}
            for line in {*"\n".join(headers).splitlines()}
        )

    def pieces(self, spec: TableSpec) -> list[TablePiece]:
        return [piece for filing in self.filings for piece in find_pieces(filing, spec)]

    def find(self, table: PrintedTable) -> tuple[Yaml, list[TablePiece]]:
        """The simplest `find`, and a loaded piece for each printed one that has rows."""
        wanted = [id(piece.body[-1]) for piece in table.pieces if piece.body]
        tried = []
        for find in self._candidates(table):
            if find and find not in tried:
                tried.append(find)
                found = [piece for piece in self.pieces(TableSpec(find=Find(**find))) if piece.body]
                if [id(piece.body[-1]) for piece in found] == wanted:
                    return find, found
        raise ManualError("no title, header or page tells it from the tables beside it")

    def _candidates(self, table: PrintedTable) -> Iterator[Yaml]:
        header, files = self._header(table), self._files(table)
        titles = [
            {"title": f"^{literal(line)}{end}"} | header for line in table.headings for end in ("$", "")
        ]
        likely = titles[: 2 * min(_LIKELY_TITLES, sum(map(is_heading, table.headings)))]
        words = [*likely, header, *(each | header for each in _each_runs_title(table))]
        if sheets := [*dict.fromkeys(piece.sheet for piece in table.pieces if piece.sheet)]:
            own = {"sheet": escape(sheets[0])} if len(sheets) == 1 else {}
            for sheet in (own, {"sheet": _name_pattern(sheets)}):
                yield from (files | sheet | each for each in (*words, *titles))
        elif not self.by_pages:
            yield from (place | each for place in ({}, files) for each in words if each)
        pages = sorted({piece.page for piece in table.pieces})
        place = files | {"pages": pages[0] if len(pages) == 1 else fmt.ranges(pages)}
        yield from (place | each for each in (header, *titles, *words, {}))
        yield from (place | marks | header for marks in _marks(table))

    def _header(self, table: PrintedTable) -> Yaml:
        """Its first line, and those that the fewest other tables have. Every piece with a header has them."""
        each = [{*"\n".join(piece.placed.headers).splitlines()} for piece in table.pieces]
        shared = set.intersection(*filter(None, each), each[0])
        lines = [
            line for line in dict.fromkeys("\n".join(table.headers).splitlines()) if line and line in shared
        ]
        chosen = dict.fromkeys(
            [*lines[:1], *sorted(lines, key=self.header_lines.__getitem__)[:_RARE_HEADERS]]
        )
        return {"header": [f"^{literal(line)}$" for line in chosen]} if lines else {}

    def _files(self, table: PrintedTable) -> Yaml:
        """The name of its filing, or a pattern for those of its filings. Nothing if it is in all."""
        names = [*dict.fromkeys(piece.filing.name or "" for piece in table.pieces)]
        if len(names) == len(self.filings):
            return {}
        return {"filing": names[0] if len(names) == 1 else _name_pattern(names)}


def _each_runs_title(table: PrintedTable) -> Iterator[Yaml]:
    """For a folded table: any of the lines just above its runs."""
    if len(table.runs) > 1 and all(run[0].title for run in table.runs):
        nearest = dict.fromkeys(without_continued(run[0].title[-1]) for run in table.runs)
        if len(nearest) <= _MOST_TITLES:
            yield {"title": any_of(nearest).removesuffix("$")}


def _name_pattern(names: Sequence[str]) -> str:
    """What the names all start and end with."""
    start = _shared_start(names)
    end = _shared_start([name[len(start) :][::-1] for name in names])[::-1]
    return f"{escape(start)}*{escape(end)}"


def _shared_start(names: Sequence[str]) -> str:
    return "".join(each[0] for each in takewhile(lambda each: len(set(each)) == 1, zip(*names, strict=False)))


def _marks(table: PrintedTable) -> Iterator[Yaml]:
    """`after` and `before`, from the text nearest above it and above the next table."""
    first, last = table.pieces[0], table.pieces[-1]
    everything = first.filing.tables
    if last.filing is not first.filing:
        return
    start, end = (
        next(at for at, each in enumerate(everything) if each is piece.placed) for piece in (first, last)
    )
    above = (each.text for each in everything[start::-1] if each.table.page == first.page)
    below = (each.text for each in everything[end + 1 :] if each.table.page == last.page)
    marks = [
        {side: f"^{literal(text.splitlines()[-1])}$"} if (text := next(filter(None, texts), "")) else {}
        for side, texts in (("after", above), ("before", below))
    ]
    yield from (*marks, marks[0] | marks[1])
