"""The tables of rated premium, as the manuals declare them. A user's own line is found like any other."""

from dataclasses import dataclass
from functools import cache

import duckdb

from ratemill import formatting as fmt
from ratemill.rating.results import RatedResult, rated_results, stored_specs
from ratemill.report.queries import ReportQueries
from ratemill.schema import PERSONAL, quoted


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
    results, found = premium_results(warehouse, "manual.editions"), {}
    for result in results:
        columns, output = warehouse.columns(result.table), result.output
        if output.premium and output.premium in columns:
            editions = [each for each in results if each.table == result.table]
            current = output.current_premium
            found[result.table] = RatedTable(
                result.table,
                table=identifier(result.table),
                id=None
                if any(each.id in each.private for each in editions)
                else identifier(next(iter(columns))),
                premium=identifier(output.premium),
                current=identifier(current) if current and current in columns else None,
                private={name for each in editions for name in each.private} | set(PERSONAL),
            )
    return list(found.values())


def premium_results(warehouse: ReportQueries, editions: str) -> list[RatedResult]:
    """The results that hold a premium, oldest edition first. `editions` is SQL for their manuals."""
    rows = warehouse.query(f"SELECT manual, spec FROM {editions} ORDER BY effective_from")
    return rated_results(stored_specs((row.manual, row.spec) for row in rows), with_premium=True)
