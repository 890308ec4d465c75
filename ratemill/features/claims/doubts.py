"""The warnings on claims, and which groups' figures each of them bears on."""

from dataclasses import dataclass, field
from typing import get_args

import polars as pl

from ratemill.claims_tables import EXPERIENCE
from ratemill.features.claims.settings import Check, ClaimsSettings
from ratemill.outcome import Outcome

_ACCEPTABLE = get_args(Check)


@dataclass
class Doubts:
    settings: ClaimsSettings
    outcome: Outcome
    _harms: list[pl.DataFrame] = field(default_factory=list)

    def warn(self, check: str, message: str, *, harms_all: bool = False) -> None:
        """A warning on the files. With `harms_all`, every group's figures are in doubt."""
        rows = pl.DataFrame({"id": [None], "message": [message]}, {"id": pl.String, "message": pl.String})
        self.warn_each(check, rows, harms=harms_all)

    def warn_each(self, check: str, rows: pl.DataFrame, *, harms: bool = True) -> None:
        """A warning for each row's `message`, under the group that is its `id`."""
        if check in self.settings.accept or rows.is_empty():
            return
        accept = f". If that is right, set `accept: [{check}]`" * (check in _ACCEPTABLE)
        rows = rows.select("id", pl.col("message") + accept)
        self.outcome.add_findings(rows, severity="warning", table=EXPERIENCE.name, check=check)
        if harms:
            self._harms.append(rows.select("id", check=pl.lit(check)).unique())

    def beside(self, groups: pl.DataFrame) -> pl.DataFrame:
        """Add `doubts`: the names of the checks that bear on each group."""
        harms = pl.concat([pl.DataFrame(schema={"id": pl.String, "check": pl.String}), *self._harms])
        general = groups.select(id="group_id").join(
            harms.filter(pl.col("id").is_null()).drop("id"), how="cross"
        )
        named = pl.concat([harms, general]).group_by(group_id="id")
        doubts = named.agg(doubts=pl.col("check").unique().sort().str.join(", "))
        return groups.join(doubts, on="group_id", how="left", maintain_order="left")
