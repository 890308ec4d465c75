"""Read the claim lines a batch at a time, and give each to the group that covered its member that day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.periods import month_number
from ratemill.audit import REJECTS
from ratemill.features.claims.cover import Cover
from ratemill.features.claims.inputs import LINE_STEMS, LINES
from ratemill.features.claims.lookup import SpanIndex, write_cover
from ratemill.files import replacing
from ratemill.frames import scan_parquet
from ratemill.inputs import ROW, InputFolder, OpenFile, Reader, Rows
from ratemill.inputs.headers import simplified
from ratemill.ledger import add_up
from ratemill.outcome import Outcome, add_counts
from ratemill.shards import MIN_ON_CLUSTER, Shards

UNITS = 10_000
"""Amounts are whole numbers of these to the dollar, so that sums are exact in any order."""
BATCH_ROWS = 2_000_000
BATCHES_AT_ONCE = 2
"""Looking members up keeps only one core busy."""
SAMPLED_ROWS = 300_000
"""Of longer files, about this many lines, in whole claims, show the files' habits."""
NO_CATEGORY = "(none)"
AMOUNT, INCURRED, PAID_ON = pl.col("amount"), pl.col("incurred_date"), pl.col("paid_date")


def in_units(dollars: pl.Expr) -> pl.Expr:
    return (dollars * UNITS).round().cast(pl.Int64, strict=False)


def in_dollars(units: pl.Expr) -> pl.Expr:
    return (units.cast(pl.Float64) / UNITS).round(4)


def total_of(lines: pl.DataFrame) -> float:
    return int(lines["amount"].sum()) / UNITS


@dataclass(frozen=True)
class Source:
    """One file of lines."""

    file: str
    rows: int
    is_dated: bool
    """Whether most of its lines have a paid date."""
    category: str
    """That of its lines that have none."""
    columns: frozenset[str]


@dataclass(frozen=True)
class Lines:
    sources: Sequence[Source]
    frame: pl.LazyFrame
    """The valid lines, on disk. Each has its `source`, a number `line`, and its `group` if it was covered."""
    sample: pl.DataFrame
    amount_read: int
    rejected: pl.DataFrame
    """The `source`, `ROW`, `amount` and `member_id` of the others, as far as they can be read."""

    @property
    def rows(self) -> int:
        return sum(source.rows for source in self.sources)

    def cite(self, lines: pl.DataFrame, most: int = 3) -> str:
        """The file, row and amount of the largest of these lines, and the count and amount of all."""
        largest = lines.sort(-AMOUNT.abs().fill_null(0), "source", ROW).head(most)
        named = [
            f"{self.sources[source].file} row {row}" + ("" if paid is None else f" ({fmt.dollars(paid, 2)})")
            for source, row, paid in largest.select("source", ROW, in_dollars(AMOUNT)).rows()
        ]
        total = f"{fmt.count(lines.height, 'line')} of {fmt.dollars(total_of(lines), 2)}"
        return f"{total} ({'the largest: ' * (lines.height > most)}{', '.join(named)})"


@dataclass(frozen=True)
class _Batch:
    number: int
    source: int
    described: Source
    reader: Reader
    cells: pl.LazyFrame


@dataclass(frozen=True)
class _Read:
    path: Path
    counted: Outcome
    amount: int
    rejected: pl.DataFrame
    sample: pl.DataFrame


def read_lines(folder: InputFolder[Any], cover: Cover, shards: Shards, outcome: Outcome) -> Lines | None:
    """Only one file is in memory at a time, and only a batch of a Parquet file."""
    sources: list[Source] = []
    batches: list[_Batch] = []
    for file in folder.open_apart(LINES, *LINE_STEMS):
        outcome.add_finding(*file.findings)
        sources.append(_described(file))
        batches += _batches(file, len(batches), sources, shards)
    if not sources:
        return None
    home = shards.new_folder()
    write_cover(cover, home)
    every = max(1, sum(source.rows for source in sources) // SAMPLED_ROWS)
    if not shards.cluster:
        SpanIndex.read(home)  # once, and not on each thread
    read = shards.map(_read_batch, batches, home, every, task="Reading claim lines", at_once=BATCHES_AT_ONCE)
    SpanIndex.read.cache_clear()
    counts = Outcome()
    for each in read:
        counts.merge(each.counted)
    # Rows are counted before the split, so that the counts would show a lost batch.
    heights = {source.file: source.rows for source in sources}
    counts.row_counts = [
        each.model_copy(update={"rows_in": heights.get(each.file, each.rows_in)})
        for each in add_counts(counts.row_counts)
    ]
    counts.ledger = add_up(counts.ledger)
    outcome.merge(counts)
    return Lines(
        sources,
        scan_parquet([each.path for each in read]),
        pl.concat(each.sample for each in read),
        sum(each.amount for each in read),
        pl.concat(each.rejected for each in read),
    )


def _described(file: OpenFile) -> Source:
    used = {entry.detail: simplified(entry.name or "") for entry in file.ledger if entry.status == "used"}
    schema = file.merged_cells.collect_schema()
    dated = PAID_ON.str.contains(r"\d") if schema["paid_date"] == pl.String else PAID_ON.is_not_null()
    return Source(
        file.reader.file,
        file.height,
        is_dated=2 * file.merged_cells.select(dated.sum()).collect().item() >= file.height,
        category="pharmacy" if used.get("incurred_date") == "dispensingdate" else NO_CATEGORY,
        columns=frozenset(schema),
    )


def _batches(file: OpenFile, first: int, sources: Sequence[Source], shards: Shards) -> Iterator[_Batch]:
    on_disk = file.reader.file.lower().endswith(".parquet") and not shards.cluster
    cells = file.cells if on_disk else shards.on_disk(file.cells)
    size = max(1, min(BATCH_ROWS, -(-file.height // MIN_ON_CLUSTER)) if shards.cluster else BATCH_ROWS)
    for number, start in enumerate(range(0, max(1, file.height), size), first):
        yield _Batch(number, len(sources) - 1, sources[-1], file.reader, cells.slice(start, size))


def _read_batch(batch: _Batch, home: Path, every: int) -> _Read:
    file = OpenFile(batch.reader, batch.cells)
    cells = file.collect()
    file = replace(file, cells=cells.lazy())
    rows = _valid(batch.reader.rows(cells), batch.described)
    rejected = pl.DataFrame(schema={ROW: pl.Int64, "paid": pl.Float64, "member_id": pl.String})
    if rows.rejects.height:
        faulty = replace(file, cells=file.cells.filter(pl.col(ROW).is_in(rows.rejects["row"].implode())))
        rejected = faulty.values(["paid", "member_id"]).select(rejected.columns)
        rows = replace(rows, rejects=_with_amounts(rows.rejects, rejected))
    counted = Outcome()
    rows.record_counts(counted)
    lines = (
        SpanIndex.read(home)
        .with_cover(rows.frame)
        .with_columns(
            pl.col("category").fill_null(batch.described.category).cast(pl.Categorical),
            amount=in_units(pl.col("paid")),
            month=month_number(INCURRED),
            source=pl.lit(batch.source, pl.UInt32),
            line=pl.int_range(pl.len(), dtype=pl.Int64) + batch.number * 2**32,
        )
    )
    rejected = rejected.select(ROW, "member_id", source=pl.lit(batch.source), amount=in_units(pl.col("paid")))
    path = home / f"{batch.number}.parquet"
    with replacing(path) as partial:
        lines.drop("paid").write_parquet(partial, compression="lz4", statistics=False)
    sample = lines.filter(pl.col("claim_id").hash() % every == 0) if every > 1 else lines
    # The file's total is taken from its cells, and not from the rows that came of them.
    plain = (
        file.values(["paid"])
        if batch.reader.parts or rows.rejects.height
        else batch.reader.values(cells, ["paid"])
    )
    return _Read(path, counted, plain.select(in_units(pl.col("paid")).sum()).item(), rejected, sample)


def _valid(rows: Rows, source: Source) -> Rows:
    early = pl.format("paid_date {} is before incurred_date {}", PAID_ON, INCURRED)
    rows = rows.reject(PAID_ON < INCURRED, "paid_date", early)
    rows = rows.reject(
        date(1950, 1, 1) > INCURRED, "incurred_date", "incurred_date stands for an unknown day"
    )
    if not source.is_dated:
        return rows
    return rows.reject(PAID_ON.is_null() & (pl.col("paid") != 0), "paid_date", "paid_date is blank")


def _with_amounts(rejects: pl.DataFrame, amounts: pl.DataFrame) -> pl.DataFrame:
    known = rejects.join(amounts, left_on="row", right_on=ROW, how="left", maintain_order="left")
    reason = pl.format("{} (paid {})", "reason", fmt.exact_text(pl.col("paid")))
    return REJECTS.conform(known.with_columns(reason=pl.coalesce(reason, "reason")))
