import pickle
from functools import partial

import polars as pl

from ratemill.shards import Shards


def totals(rows, factors):
    return rows.join(factors, on="group").group_by("group").agg(pl.col("n").dot("factor")).collect()


def test_a_function_sees_each_key_whole_and_a_frame_on_disk_is_sent_as_its_path(tmp_path):
    shards = Shards(tmp_path / "a=b [1]")
    factors = pl.LazyFrame({"group": range(10_000), "factor": 2})
    sent = pickle.dumps(partial(totals, factors=shards.on_disk(factors)))
    assert len(sent) < 10_000
    rows = pl.DataFrame({"group": [0, 1, 2] * 2, "n": range(6)})
    found = shards.map_frames(pickle.loads(sent), rows, key="group", size=1)
    assert found.sort("group").collect().rows() == [(0, 6), (1, 10), (2, 14)]
