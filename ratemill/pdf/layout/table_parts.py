"""Join the parts of one table that a blank row, or a break in its border, has parted."""

from collections.abc import Sequence
from dataclasses import replace

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.lines import Phrase
from ratemill.pdf.layout.rulings import Rulings
from ratemill.pdf.layout.table import TableLayout, lay_out_continuation


def with_parts_joined(
    tables: Sequence[TableLayout], loose: Sequence[Phrase], rulings: Rulings
) -> list[TableLayout]:
    """A table with no header is more of the one just above it, if it has the same columns."""
    joined: list[TableLayout] = []
    for table in sorted(tables, key=lambda table: table.lines[0].y):
        at = next((at for at, upper in enumerate(joined) if _is_rest_of(table, upper, loose)), None)
        if at is not None and (rest := lay_out_continuation(table.lines, rulings, upper := joined[at])):
            joined[at] = replace(upper, lines=[*upper.lines, *rest.lines], body=[*upper.body, *rest.body])
        else:
            joined.append(table)
    return joined


def _is_rest_of(table: TableLayout, upper: TableLayout, loose: Sequence[Phrase]) -> bool:
    if table.header or not upper.header or len(table.columns) != len(upper.columns):
        return False
    box, top = upper.box, table.box.top
    return (
        0 < top - box.bottom < tol.PARTS_GAP_EMS * table.lines[0].size
        and all(
            x0 < other_x1 and other_x0 < x1
            for (x0, x1), (other_x0, other_x1) in zip(
                table.columns.extents, upper.columns.extents, strict=True
            )
        )
        and not any(box.bottom < each.y < top and box.x0 < each.x1 and each.x0 < box.x1 for each in loose)
    )
