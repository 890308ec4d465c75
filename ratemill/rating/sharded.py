"""Rate a block in shards, each of which holds whole groups."""

from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from ratemill.files import replacing
from ratemill.frames import scan_parquet
from ratemill.inputs import OpenFile, Reader
from ratemill.outcome import Outcome, RowCounts
from ratemill.rating.block import read_block
from ratemill.rating.files import BlockFiles
from ratemill.rating.rate import Job, rate_block
from ratemill.shards import Shard, Shards

SHARD_ROWS = 12_000_000
"""Of a shard's files together, where a row to be rated counts double. This keeps a shard under 4 GB."""
CLUSTER_ROWS = 1_000
"""A smaller block is rated sooner than it is sent."""


def rate_files(files: BlockFiles, job: Job, shards: Shards | None) -> Outcome:
    """Rate in one piece where the block is small enough, or cannot be split."""
    heights = [source.height for source in files.sources.values()]
    load = sum(heights) + heights[0]
    keys = {name: key for name, source in files.sources.items() if (key := source.id) is not None}
    divisible = len(keys) == len(heights) and heights[0] > 1 and not job.specs[files.name].refers
    if not (shards and divisible and load > (CLUSTER_ROWS if shards.cluster else SHARD_ROWS * 1.1)):
        return rate_block(read_block(files, job.specs), job)
    cells = {name: source.cells for name, source in files.sources.items()}
    parts = shards.split(cells, keys, size=max(1, heights[0] * SHARD_ROWS // load))
    readers = {name: source.reader for name, source in files.sources.items()}
    outcome = _merged(shards.map(_rate_shard, parts, replace(files, sources={}), readers, job))
    for source in files.sources.values():
        outcome.add_finding(*source.findings)
    # Rows are counted before the split, so that the counts would show a lost shard.
    counted = {reader.file: height for reader, height in zip(readers.values(), heights, strict=True)}
    outcome.row_counts = [
        each.model_copy(update={"rows_in": counted[each.file]}) for each in outcome.row_counts
    ]
    return outcome


def _rate_shard(shard: Shard, files: BlockFiles, readers: dict[str, Reader], job: Job) -> Outcome:
    """An outcome that holds no rows, only the paths of Parquet files beside the shard."""
    sources = {name: OpenFile(reader, scan_parquet(shard[name])) for name, reader in readers.items()}
    rated = rate_block(read_block(replace(files, sources=sources), job.specs), job)
    outcome = Outcome(row_counts=rated.row_counts)
    for name, table in rated.tables.items():
        path = shard[files.name].with_name(f"{name}.parquet")
        with replacing(path) as private:
            rated.scan(name).sink_parquet(private, compression="lz4", statistics=False)
        outcome.add_files(table, [path])
    return outcome


def _merged(parts: Iterable[Outcome]) -> Outcome:
    outcome = Outcome()
    for part in parts:
        outcome.merge(part)
    row_counts = pl.DataFrame([counts.model_dump() for counts in outcome.row_counts])
    outcome.row_counts = [
        RowCounts(**sums) for sums in row_counts.group_by("file", maintain_order=True).sum().to_dicts()
    ]
    return outcome
