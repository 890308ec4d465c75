"""The tables of rated premium, as the manuals declare them. A user's own line is found like any other."""

from dataclasses import dataclass
from functools import cache

import duckdb

from ratemill import formatting as fmt
from ratemill.rating.results import rated_results, stored_specs
from ratemill.report.queries import ReportQueries
from ratemill.schema import quoted


@dataclass(frozen=True)
class RatedTable:
    """One table of results. Its fields but `result` and `private` are written as SQL."""

    result: str
    table: str
    id: str | None
    """None where it is private: no single row is then shown."""
    premium: str
    current: str | None
    private: set[str]
    """The columns whose values the report must not show."""

    @property
    def comparable(self) -> str:
        """The condition for a row to count toward a rate change."""
        return f"{self.current} > 0 AND {self.premium} IS NOT NULL" if self.current else "false"


def title(result: str) -> str:
    """stop_loss.specific_rates is "stop loss specific"."""
    return fmt.clipped(fmt.as_words(result).removesuffix(" rates"))


def identifier(name: str) -> str:
    """A name as SQL, in quotes only where it needs them."""
    is_plain = all(part.isidentifier() and part.lower() not in _keywords() for part in name.split("."))
    return name if is_plain else quoted(name)


@cache
def _keywords() -> set[str]:
    with duckdb.connect() as db:
        query = "SELECT keyword_name FROM duckdb_keywords() WHERE keyword_category <> 'unreserved'"
        return {word for (word,) in db.sql(query).fetchall()}


def rated_tables(warehouse: ReportQueries) -> list[RatedTable]:
    """Where editions disagree on a table's premium columns, the latest edition is followed."""
    if not warehouse.has("manual.editions"):
        return []
    editions = warehouse.query("SELECT manual, spec FROM manual.editions ORDER BY effective_from")
    found = {}
    for result in rated_results(stored_specs((row.manual, row.spec) for row in editions), with_premium=True):
        columns, private = warehouse.columns(result.table), warehouse.private(result.table)
        premium, current = result.output.premium, result.output.current_premium
        if premium and premium in columns:
            first = next(iter(columns))
            found[result.table] = RatedTable(
                result.table,
                table=identifier(result.table),
                id=None if first in private else identifier(first),
                premium=identifier(premium),
                current=identifier(current) if current and current in columns else None,
                private=private,
            )
    return list(found.values())
