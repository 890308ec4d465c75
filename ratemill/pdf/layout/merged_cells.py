"""Find the values that cover several columns, where no ruling shows it, by their being out of line."""

from collections.abc import Sequence

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.cells import CellText
from ratemill.pdf.layout.columns import Columns
from ratemill.pdf.layout.lines import Phrase, bounds


def span_centred_values(rows: Sequence[Sequence[CellText]], columns: Columns) -> None:
    """A value that is out of line with its column covers the empty ones beside it, if it is centred on them.

    If it is not, its column is a guess.
    """
    sparse = [row for row in rows if 1 < len(row) < len(columns)]
    in_column: dict[int, list[Phrase]] = {}
    for row in rows if sparse else ():
        for cell in row if len(row) == len(columns) else ():
            in_column.setdefault(cell.columns.start, []).append(cell.phrases[0])
    for row in sparse:
        for at, cell in enumerate(row[1:], 1):
            stop = row[at + 1].columns.start if at + 1 < len(row) else len(columns)
            free = range(row[at - 1].columns.stop, stop)
            if len(free) > len(cell.columns) and _is_out_of_line(cell, in_column.get(cell.columns.start, [])):
                if _is_centred(cell, free, columns):
                    cell.columns = free
                else:
                    cell.guessed = True


def _is_out_of_line(cell: CellText, column: Sequence[Phrase]) -> bool:
    """The cells of full rows share a left edge or a middle, and this one has neither.

    A column that is flush right says nothing, as spreadsheets set its words flush left.
    """
    own, usual = cell.phrases[0], column[: tol.ALIGNED_SAMPLE_CELLS]
    if len(usual) <= 1:
        return False
    lefts, middles, rights = (
        max(places) - min(places) < tol.LABEL_END_ALIGNED_POINTS
        for places in zip(*((each.x0, each.x, each.x1) for each in usual), strict=True)
    )
    if lefts and not rights and own.x0 < usual[0].x0 - tol.OUTDENT_EMS * own.size:
        return True
    offsets = [own.x0 - usual[0].x0] * lefts + [own.x - usual[0].x] * middles
    return bool(offsets) and not rights and min(map(abs, offsets)) > tol.OUT_OF_LINE_EMS * own.size


def _is_centred(cell: CellText, span: range, columns: Columns) -> bool:
    """The columns' sides lie somewhere between their text and that of their neighbours."""
    box, extents, slack = (
        bounds(cell.phrases),
        columns.extents,
        tol.MERGED_CELL_CENTRED_EMS * cell.phrases[0].size,
    )
    x0, x1 = extents[span.start][0], extents[span.stop - 1][1]
    middles = [(x0 + x1) / 2, *([(x0 + extents[span.stop][0]) / 2] if span.stop < len(extents) else [])]
    return any(abs((box.x0 + box.x1) / 2 - middle) < slack for middle in middles)
