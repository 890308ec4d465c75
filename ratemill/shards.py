"""Process large inputs a part at a time, here or on a cluster."""

import math
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import polars as pl

from ratemill import progress
from ratemill.cluster import connect, run_all
from ratemill.frames import scan_parquet

__all__ = ["Shard", "Shards", "connect"]

MIN_ON_CLUSTER = 4
"""Even a small input is split, so that a cluster's workers share it."""

Shard = dict[str, Path]
"""A Parquet file for each frame that was split. The files share a folder that holds no other shard."""
FrameFunction = Callable[[pl.LazyFrame], pl.DataFrame]
T = TypeVar("T")


@dataclass(frozen=True)
class Shards:
    folder: Path
    """Scratch space, which a cluster's workers must see at the same path."""
    cluster: str | None = None

    def split(
        self, frames: Mapping[str, pl.DataFrame | pl.LazyFrame], key: str | Mapping[str, pl.Expr], size: int
    ) -> list[Shard]:
        """Split frames so that equal keys share a shard, with about `size` rows of the first in each."""
        lazy = {name: frame.lazy() for name, frame in frames.items()}
        rows = next(iter(lazy.values())).select(pl.len()).collect().item()
        count = max(math.ceil(rows / size), MIN_ON_CLUSTER if self.cluster else 1)
        home = self.new_folder()
        shards = [{name: home / str(number) / f"{name}.parquet" for name in lazy} for number in range(count)]
        for number in range(count):
            (home / str(number)).mkdir()
        for name, frame in lazy.items():
            place = (pl.col(key) if isinstance(key, str) else key[name]).cast(pl.String).hash() % count
            _partition(frame, place, home, name)
            for shard in shards:
                if not shard[name].exists():
                    frame.clear().collect().write_parquet(shard[name])
        return shards

    def map(
        self,
        function: Callable[..., T],
        shards: Sequence[object],
        *args: Any,
        task: str = "Running shards",
        at_once: int = 1,
    ) -> list[T]:
        """`function(shard, *args)` for each shard, which may be any small description of a part of the work.

        The function stands at a module's top level, writes any rows beside its shard, and returns only
        paths and counts. It may be run twice, if a worker dies. Without a cluster, `at_once` threads run it.
        """
        calls = [(shard, *args) for shard in shards]
        if self.cluster:
            results = run_all(self.cluster, self.folder.resolve(), function, calls)
        else:
            results = _run_here(function, calls, at_once)
        done = []
        for result in results:
            done.append(result)
            if len(shards) > 1:
                progress.report(task, len(done), len(shards))
        return done

    def map_frames(
        self, function: FrameFunction, frame: pl.DataFrame, *, key: str | pl.Expr, size: int
    ) -> pl.LazyFrame:
        """Split a frame, and give all the rows that `function` makes of the shards. They stay on disk.

        The function stands at a module's top level, or is a `partial` of one that does.
        """
        shards = self.split({"rows": frame}, key if isinstance(key, str) else {"rows": key}, size)
        return scan_parquet(self.map(_write_result, shards, function))

    def on_disk(self, frame: pl.LazyFrame) -> pl.LazyFrame:
        """A frame, computed once into the scratch space. Sending it to a worker sends only its path."""
        path = self.new_folder() / "rows.parquet"
        frame.sink_parquet(path)
        return scan_parquet(path)

    def new_folder(self) -> Path:
        self.folder.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(dir=self.folder.resolve()))
        folder.chmod(self.folder.stat().st_mode)
        return folder


def _run_here(function: Callable[..., T], calls: Sequence[tuple[Any, ...]], at_once: int) -> Iterator[T]:
    if at_once == 1:
        yield from (function(*call) for call in calls)
        return
    with ThreadPoolExecutor(at_once) as pool:
        yield from pool.map(lambda call: function(*call), calls)


def _write_result(shard: Shard, function: FrameFunction) -> Path:
    path = shard["rows"].with_name("result.parquet")
    function(scan_parquet(shard["rows"])).write_parquet(path, compression="lz4")
    return path


def _partition(frame: pl.LazyFrame, place: pl.Expr, home: Path, name: str) -> None:
    def path(part: Any) -> str:
        return f"{part.partition_keys.item()}/{name}.parquet"

    target = pl.PartitionBy(
        home,
        key={"#shard": place},
        include_key=False,
        file_path_provider=path,
        approximate_bytes_per_file=None,
    )
    frame.sink_parquet(target, compression="lz4", statistics=False)
