"""Expose a large study a shard at a time."""

from collections.abc import Callable
from pathlib import Path

import polars as pl

from ratemill.shards import Shard, Shards
from ratemill.studies.cells import condense

SHARD_SPANS = 50_000


def in_shards(
    shards: Shards, spans: pl.DataFrame, cells_of: Callable[[pl.LazyFrame], pl.DataFrame], keys: list[str]
) -> pl.LazyFrame:
    """The cells of all the spans, left on disk. `keys` name a cell, and include group_id.

    A group stays in one shard, whose cells are then final. Only a group too large for that is cut up, and
    only its cells are added together afterwards, so memory follows the shard and not the study.
    """
    piece = pl.int_range(pl.len()).over("group_id") // SHARD_SPANS
    spans = spans.with_columns(_piece=piece)
    large = spans.filter(pl.col("_piece") > 0)["group_id"].unique().to_list()
    parts = shards.split({"spans": spans}, {"spans": pl.format("{}/{}", "group_id", "_piece")}, SHARD_SPANS)
    cells = pl.scan_parquet(shards.map(write_cells, parts, cells_of), glob=False, hive_partitioning=False)
    if not large:
        return cells
    cut = pl.col("group_id").is_in(large)
    merged = parts[0]["spans"].with_name("merged.parquet")
    condense(cells.filter(cut), {key: pl.col(key) for key in keys}).drop("_blanks").sink_parquet(merged)
    rest = pl.scan_parquet(merged, glob=False, hive_partitioning=False)
    return pl.concat([cells.filter(~cut), rest], how="diagonal")


def write_cells(shard: Shard, cells_of: Callable[[pl.LazyFrame], pl.DataFrame]) -> Path:
    path = shard["spans"].with_name("cells.parquet")
    spans = pl.scan_parquet(shard["spans"], glob=False, hive_partitioning=False)
    cells_of(spans).write_parquet(path, compression="lz4")
    return path
