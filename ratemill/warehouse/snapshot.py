"""Read back what one as-of date was rated from."""

import io
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import polars as pl

from ratemill.manual import Manual, ManualSpec
from ratemill.manual.model import EDITIONS
from ratemill.rating.results import stored_specs
from ratemill.rating.stored import PART_IDS, PARTS
from ratemill.schema import literal
from ratemill.warehouse import store
from ratemill.warehouse.database import Database, column_of
from ratemill.warehouse.views import column_name


@dataclass
class Snapshot:
    db: Database
    as_of: date
    _manuals: dict[str, Manual] = field(default_factory=dict)

    @cached_property
    def tables(self) -> dict[str, store.Version]:
        return store.versions(self.db, self.as_of)

    @property
    def specs(self) -> dict[str, ManualSpec]:
        """Each manual's YAML by its id, oldest edition first."""
        if EDITIONS.name not in self.tables:
            return {}
        query = f"SELECT manual, spec FROM {self.tables[EDITIONS.name].source} ORDER BY effective_from"
        return stored_specs(self.db.sql(query).fetchall())

    def fetch(self, table: str) -> pl.DataFrame:
        return self._frame(f"FROM {self.tables[table].source}")

    def _frame(self, query: str) -> pl.DataFrame:
        frame: pl.DataFrame = self.db.sql(query).pl()
        return frame

    def manual(self, name: str) -> Manual:
        if name not in self._manuals:
            self._manuals[name] = Manual.restore(name, self.fetch)
        return self._manuals[name]

    def rows(self, table: str, key: str, ids: pl.Series) -> pl.DataFrame | None:
        """A stored input's rows for some ids, whether it is a table or packed. None if there are none."""
        if len(ids) == 1:  # DuckDB then reads the other columns of the matching rows alone
            wanted = f"= {literal(ids.item())}"
        else:
            wanted = "IN (FROM wanted)"
            self.db.register("wanted", ids.to_frame("id").to_arrow())
        if table in self.tables:
            mine = f"CAST({column_name(key)} AS VARCHAR) {wanted}"
            return self._frame(f"FROM {self.tables[table].source} WHERE {mine}")
        if PARTS.name not in self.tables:
            return None
        index = self.tables[PART_IDS.name].source
        holders = f"SELECT DISTINCT part FROM {index} WHERE input = ? AND id {wanted}"
        pieces = self.tables[PARTS.name].source
        packed = f"SELECT parquet FROM {pieces} WHERE input = ? AND part = ? ORDER BY piece"
        parts = [
            pl.read_parquet(io.BytesIO(b"".join(column_of(self.db, packed, table, part)))).join(
                ids.to_frame("#id"), left_on=pl.col(key).cast(pl.String), right_on="#id", how="semi"
            )
            for part in column_of(self.db, holders, table)
        ]
        return pl.concat(parts) if parts else None
