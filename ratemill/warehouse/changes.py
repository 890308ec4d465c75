"""Keep `history.premium_changes` up to date.

The causes are computed between neighbouring as-of dates, whenever either is published. The view adds
those steps up for any two dates.
"""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

import polars as pl

from ratemill import progress, sql
from ratemill.errors import RatemillError
from ratemill.files import digest
from ratemill.rating import rated_results
from ratemill.schema import literal
from ratemill.warehouse import causes
from ratemill.warehouse.database import Database
from ratemill.warehouse.snapshot import Snapshot
from ratemill.warehouse.views import Definition, column_name, from_file, view

BATCH = 100_000
"""Groups that are rated again at a time."""
_NO_PREMIUMS = (
    "SELECT NULL::VARCHAR AS group_id, NULL::VARCHAR AS manual, NULL::DECIMAL(18, 2) AS premium LIMIT 0"
)


def update(db: Database, as_of: date) -> None:
    """After a date is loaded: note its premiums, and compute the pairs of dates that are new or changed."""
    db.execute("DELETE FROM store.premium_tables WHERE as_of = ?", [as_of])
    for result, query in dict(_premium_queries(Snapshot(db, as_of))).items():
        db.execute("INSERT INTO store.premium_tables VALUES (?, ?, ?)", [as_of, result, query])
    dates = db.sql("SELECT as_of, list(version ORDER BY version) FROM store.dates GROUP BY 1 ORDER BY 1")
    wanted = {(old, new, digest(was, now)) for (old, was), (new, now) in pairwise(dates.fetchall())}
    known = set(db.sql("FROM store.premium_pairs").fetchall())
    for old, new, _ in known - wanted:
        for table in ("store.premium_pairs", "store.premium_steps"):
            db.execute(f"DELETE FROM {table} WHERE from_date = ? AND to_date = ?", [old, new])
    for pair in wanted - known:
        _compare(db, Snapshot(db, pair[0]), Snapshot(db, pair[1]))
        db.execute("INSERT INTO store.premium_pairs VALUES (?, ?, ?)", pair)


def change_views(db: Database) -> Iterator[Definition]:
    sources = db.sql("SELECT DISTINCT query FROM store.premium_tables ORDER BY 1").fetchall()
    query = " UNION ALL ".join(
        f"SELECT as_of, result, rated.* FROM ({each}) AS rated, store.premium_tables "
        f"WHERE query = {literal(each)}"
        for (each,) in sources or [(_NO_PREMIUMS,)]
    )
    columns = {
        "as_of": "The as-of date of the run.",
        "result": "The table of results, such as stop_loss.specific_rates.",
        "group_id": "The id of the rated row.",
        "manual": "The manual that rated it.",
        "premium": "Its annual premium.",
    }
    yield view("history.premiums", query, "Every rated premium at every as-of date.", columns)
    yield from_file("history.premium_changes", sql.template("premium_changes"))


def _premium_queries(snapshot: Snapshot) -> Iterator[tuple[str, str]]:
    """For each result that has a premium and one row for each id: its name, and a query for them."""
    for result in rated_results(snapshot.specs, with_premium=True):
        stored, column = snapshot.tables.get(result.table), result.output.premium or ""
        if stored and column in stored.table.columns and result.input_spec.unique in ((), (result.id,)):
            premium = f"TRY_CAST({column_name(column)} AS DECIMAL(18, 2))"
            columns = f"CAST({column_name(result.id)} AS VARCHAR) AS group_id, manual, {premium} AS premium"
            yield result.table, f"SELECT {columns} FROM {stored.source} WHERE {premium} IS NOT NULL"


def _compare(db: Database, old: Snapshot, new: Snapshot) -> None:
    query = "SELECT result, query FROM store.premium_tables WHERE as_of = ?"
    was, now = (dict(db.execute(query, [each.as_of]).fetchall()) for each in (old, new))
    for result in was.keys() | now.keys():
        if was.get(result) == now.get(result):
            continue
        moved = db.sql(
            "SELECT group_id, old.manual, new.premium IS NULL AS removed, "
            "(100 * (coalesce(new.premium, 0) - coalesce(old.premium, 0))::DECIMAL(38, 2))::BIGINT AS cents "
            f"FROM ({was.get(result, _NO_PREMIUMS)}) AS old "
            f"FULL JOIN ({now.get(result, _NO_PREMIUMS)}) AS new USING (group_id) WHERE cents <> 0 ORDER BY 1"
        ).pl()
        for steps in _steps(result, moved, old, new):
            db.register("steps", steps.to_arrow())
            db.execute(
                "INSERT INTO store.premium_steps "
                "SELECT ?, ?, ?, group_id, cause, cents::DECIMAL(38, 0) * 0.01, note FROM steps",
                [old.as_of, new.as_of, result],
            )
            db.unregister("steps")


def _steps(result: str, moved: pl.DataFrame, old: Snapshot, new: Snapshot) -> Iterator[pl.DataFrame]:
    stayed = pl.col("manual").is_not_null() & ~pl.col("removed")
    cause = pl.when("removed").then(pl.lit("removed")).otherwise(pl.lit("added"))
    yield moved.filter(~stayed).select("group_id", "cents", cause=cause, note=pl.lit(None, pl.String))
    batches = [
        (str(manual), batch.select("group_id", "cents"))
        for (manual,), groups in moved.filter(stayed).group_by("manual")
        for batch in groups.iter_slices(BATCH)
    ]
    for done, (name, changes) in enumerate(batches, 1):
        try:
            manual = old.manual(name)
            priced = rated_results({name: manual.spec}, with_premium=True)
            [rated] = (each for each in priced if each.table == result)
            yield causes.split(manual, rated, old, new, changes)
        except (RatemillError, ValueError):  # such as a manual in a format that is no longer read
            yield causes.unsplit(changes)
        progress.report("Explaining changes", done, len(batches))
