"""Typed input rows are stored with the results, so that a premium can be explained after its files change."""

import io
from functools import partial

import polars as pl

from ratemill.inputs import ROW, Rows
from ratemill.inputs.parts import PartNames
from ratemill.outcome import Outcome
from ratemill.schema import Table, column

MOST_IN_A_TABLE = 2_000_000
"""A child input with more rows is packed, as loading it into DuckDB would take longer than rating it."""
_PART_ROWS = 100_000
_PIECE_BYTES = 16_384
"""DuckDB reads 2,048 values to get at one, so a part's file is stored in small pieces."""

_PART = {
    "input": column("text", "The input, as LINE.NAME."),
    "part": column("integer", "The part's number: the first row of the file that it holds."),
}
PARTS = Table(
    name="audit.packed_inputs",
    description="Child inputs too large for a table of their own, such as a census of millions, in parts.",
    key=("input", "part", "piece"),
    columns=_PART
    | {
        "piece": column("integer", "The piece's place in its part."),
        "parquet": column(
            "bytes", "A piece of a Parquet file that holds the part's typed rows.", private=True
        ),
    },
)
PART_IDS = Table(
    name="audit.packed_ids",
    description="The parts of audit.packed_inputs that hold each id's rows.",
    key=("input", "part", "id"),
    columns=_PART | {"id": column("text", "The id of the rows' parent, such as a group_id.", private=True)},
)
INPUT_PARTS = Table(
    name="audit.input_parts",
    description="The files and sheets of the rated inputs that come in parts.",
    key=("line", "part"),
    columns={
        "line": column("text", "The line of business."),
        "part": column(
            "integer", "A row's source_row is this times 10,000,000,000, plus its row in the part."
        ),
        "file": column("text", "The part's file, relative to the raw folder, and any sheet."),
    },
)


def add_part_names(outcome: Outcome, line: str, parts: PartNames) -> None:
    if parts.names:
        outcome.add(
            INPUT_PARTS, pl.DataFrame({"line": line, "part": [*parts.names], "file": [*parts.names.values()]})
        )


def add_table(outcome: Outcome, rows: Rows, *, keyed: bool) -> None:
    """Store the rows as the table `LINE.INPUT`.

    A child input that is also rated in its own right is stored for each use, and so is not `keyed` by row.
    """
    columns = {ROW: column("integer", "Row of the input file.")} | rows.table.columns
    key = (ROW,) if keyed else ()
    outcome.add(
        Table(name=rows.table.name, description=rows.table.description, columns=columns, key=key), rows.frame
    )


def add_packed(outcome: Outcome, rows: Rows) -> None:
    """Store the rows as Parquet files inside `PARTS`, with the ids that each holds."""
    key = pl.col(rows.table.id or "")
    parts, ids = [PARTS.empty()], [PART_IDS.empty()]
    for part in rows.frame.iter_slices(_PART_ROWS):
        packed = io.BytesIO()
        part.write_parquet(packed, compression="lz4", statistics=False)
        packed.seek(0)
        name = pl.lit(rows.table.name).alias("input"), pl.lit(part[ROW][0]).alias("part")
        pieces = pl.DataFrame({"parquet": [*iter(partial(packed.read, _PIECE_BYTES), b"")]})
        parts.append(PARTS.conform(pieces.with_row_index("piece").with_columns(*name)))
        ids.append(PART_IDS.conform(part.select(*name, id=key.filter(key.ne_missing(key.shift())).unique())))
    outcome.add(PARTS, pl.concat(parts))
    outcome.add(PART_IDS, pl.concat(ids))
