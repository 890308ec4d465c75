"""Plain tables on stdout."""

import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

_PIPE_WIDTH = 240


def print_table(header: Sequence[str], align: str, rows: Iterable[Sequence[object]]) -> None:
    """`align` has a < or > for each column. Cells are text, never markup, and wrap only in a terminal."""
    columns = (
        Column(Text(title), justify="left" if side == "<" else "right", overflow="fold")
        for title, side in zip(header, align, strict=True)
    )
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*(Text("" if cell is None else str(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else _PIPE_WIDTH).print(table)
