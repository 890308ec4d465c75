"""Rate a block in shards, each of which holds whole groups."""

from collections.abc import Iterable
from dataclasses import replace

from ratemill.files import replacing
from ratemill.frames import scan_parquet
from ratemill.inputs import OpenFile, Reader
from ratemill.ledger import add_up
from ratemill.outcome import Outcome, add_counts
from ratemill.rating.block import add_child_warnings, read_block
from ratemill.rating.files import BlockFiles
from ratemill.rating.rate import RatingRequest, rate_block
from ratemill.shards import Shard, Shards

SHARD_ROWS = 12_000_000
"""Of a shard's files together, where a row to be rated counts double. This keeps a shard under 4 GB."""
CLUSTER_ROWS = 1_000
"""A smaller block is rated sooner than it is sent."""


def rate_files(files: BlockFiles, request: RatingRequest, shards: Shards) -> Outcome:
    """Rate a block, and warn of the rows that may have too few or too many child rows."""
    outcome = _rated(files, request, shards)
    add_child_warnings(outcome, files)
    return outcome


def _rated(files: BlockFiles, request: RatingRequest, shards: Shards) -> Outcome:
    """Rate in one piece where the block is small enough, or cannot be split."""
    heights = [file.height for file in files.opened.values()]
    load = sum(heights) + heights[0]
    keys = {name: key for name, file in files.opened.items() if (key := file.id) is not None}
    divisible = len(keys) == len(heights) and heights[0] > 1 and not request.specs[files.name].refers
    specs = [request.specs[name] for name in files.opened]
    # Rows that must be unique across all groups can be compared only in one piece.
    divisible &= all(spec.id in (spec.unique or [spec.id]) for spec in specs)
    if not (divisible and load > (CLUSTER_ROWS if shards.cluster else SHARD_ROWS * 1.1)):
        return rate_block(read_block(files, request.specs), request)
    cells = {name: file.cells for name, file in files.opened.items()}
    parts = shards.split(cells, keys, size=max(1, heights[0] * SHARD_ROWS // load))
    readers = {name: file.reader for name, file in files.opened.items()}
    outcome = _merged(shards.map(_rate_shard, parts, replace(files, opened={}), readers, request))
    for file in files.opened.values():
        outcome.add_finding(*file.findings)
    # Rows are counted before the split, so that the counts would show a lost shard.
    counted = {name: height for file in files.opened.values() for name, height in file.heights.items()}
    outcome.row_counts = [
        each.model_copy(update={"rows_in": counted[each.file]}) for each in outcome.row_counts
    ]
    return outcome


def _rate_shard(
    shard: Shard, files: BlockFiles, readers: dict[str, Reader], request: RatingRequest
) -> Outcome:
    """An outcome that holds no rows, only the paths of Parquet files beside the shard."""
    opened = {name: OpenFile(reader, scan_parquet(shard[name])) for name, reader in readers.items()}
    rated = rate_block(read_block(replace(files, opened=opened), request.specs), request)
    outcome = Outcome(row_counts=rated.row_counts, ledger=rated.ledger)
    for name, table in rated.tables.items():
        path = shard[files.name].with_name(f"{name}.parquet")
        with replacing(path) as partial:
            rated.scan(name).sink_parquet(partial, compression="lz4", statistics=False)
        outcome.add_files(table, [path])
    return outcome


def _merged(parts: Iterable[Outcome]) -> Outcome:
    outcome = Outcome()
    for part in parts:
        outcome.merge(part)
    outcome.ledger = add_up(outcome.ledger)
    outcome.row_counts = add_counts(outcome.row_counts)
    return outcome
