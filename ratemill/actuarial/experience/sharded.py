"""Expose a large study a shard at a time."""

from collections.abc import Sequence

import polars as pl

from ratemill.actuarial.experience.cells import sum_cells
from ratemill.shards import FrameFunction, Shards

SHARD_SPANS = 50_000


def cells_by_shard(
    shards: Shards, spans: pl.DataFrame, cells_of: FrameFunction, keys: Sequence[str]
) -> pl.LazyFrame:
    """The cells of all the spans, left on disk. `keys` name a cell, and include group_id.

    A group stays in one shard, whose cells are then final. Only a group too large for that is cut up, and
    only its cells are added together afterwards, so memory follows the shard and not the study.
    """
    piece = pl.int_range(pl.len()).over("group_id") // SHARD_SPANS
    spans = spans.with_columns(_piece=piece)
    large = spans.filter(pl.col("_piece") > 0)["group_id"].unique().to_list()
    cells = shards.map_frames(cells_of, spans, key=pl.format("{}/{}", "group_id", "_piece"), size=SHARD_SPANS)
    if not large:
        return cells
    is_cut = pl.col("group_id").is_in(large)
    merged = sum_cells(cells.filter(is_cut), {key: pl.col(key) for key in keys}).drop("_blanks")
    return pl.concat([cells.filter(~is_cut), shards.on_disk(merged)], how="diagonal")
