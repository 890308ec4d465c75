"""The tables of rated premium, as the manuals declare them. A user's own line is found like any other."""

import json
from dataclasses import dataclass
from functools import cache

import duckdb

from ratemill import formatting as fmt
from ratemill.report.queries import ReportQueries
from ratemill.schema import quoted


@dataclass(frozen=True)
class RatedTable:
    """One table of results. Its fields but `result` are written as SQL."""

    result: str
    table: str
    id: str
    premium: str
    current: str | None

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


def books(warehouse: ReportQueries) -> list[RatedTable]:
    """Where editions disagree on a table's columns, the latest edition is followed."""
    if not warehouse.has("manual.editions"):
        return []
    found = {}
    for edition in warehouse.query("SELECT line, spec FROM manual.editions ORDER BY effective_from"):
        for sheet in json.loads(edition.spec).get("worksheets", {}).values():
            output = sheet.get("output") or {}
            result = f"{edition.line}.{output.get('table', 'rates')}"
            columns, current = warehouse.columns(result), output.get("current_premium")
            if output.get("premium") in columns:
                found[result] = RatedTable(
                    result,
                    table=identifier(result),
                    id=identifier(next(iter(columns))),
                    premium=identifier(output["premium"]),
                    current=identifier(current) if current in columns else None,
                )
    return list(found.values())
