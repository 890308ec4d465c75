"""Rate a folder of files as `ratemill run` would."""

from datetime import date

import polars as pl
import pytest
from results import Results

from ratemill.features.rating import line_step


def rate_folder(folder, *editions, shards=None) -> "RatedLine":
    step = line_step(editions[0].spec.line, {edition.id: edition.spec for edition in editions})
    return RatedLine(step.run_alone(folder, date.max, editions, shards))


class RatedLine(Results):
    def row(self, table, key):
        found = self(table, pl.first() == key)
        assert found.height == 1, self("rejects", id=key).rows()
        return found.row(0, named=True)

    def check(self, table, key, **expected):
        row = self.row(table, key)
        assert {name: row[name] for name in expected} == pytest.approx(expected, abs=1e-9)

    def ids(self, table):
        return set(self(table)[:, 0])

    def reasons_in(self, file, key):
        return self("rejects", pl.col("file").str.ends_with(f"/{file}.csv"), id=key)["reason"].to_list()

    def warnings(self, key):
        return set(self("findings", id=key, severity="warning")["check_name"])
