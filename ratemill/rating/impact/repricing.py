"""Rate a block under its current editions, under a proposed one, and at each stage between."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from ratemill import progress
from ratemill.errors import InputError, ManualError, suggestion
from ratemill.inputs import ROW, Settings, load_settings
from ratemill.manual import Manual, load_spec, manual_folders, read_manual
from ratemill.manual.worksheet_spec import with_referred_columns
from ratemill.rating.block import Block, declared_inputs, read_block
from ratemill.rating.editions import covers, in_order, within
from ratemill.rating.files import LineFiles
from ratemill.rating.impact.changes import RULES, changed_cells, stages
from ratemill.rating.impact.figures import Impact, cents
from ratemill.worksheet import evaluate


def editions_in_force(raw: Path, proposed: Path, cache: Path | None = None) -> dict[Path, Manual]:
    """The project's editions of the proposed manual's line, without that manual if it overlaps them."""
    line = load_spec(proposed).line
    found = {
        folder: read_manual(folder, cache) for folder in manual_folders(raw) if load_spec(folder).line == line
    }
    if not found:
        raise ManualError(f"{raw / 'manuals'} holds no manual of the line {line} to compare with")
    try:
        in_order([*found.values()])
    except ManualError:
        return {folder: manual for folder, manual in found.items() if not folder.samefile(proposed)}
    return found


def measure_impact(
    raw: Path, editions: Sequence[Manual], proposed: Manual, worksheet: str | None = None
) -> Impact:
    """The change in annual premium on one worksheet: by default, the one that rates `groups`."""
    editions = in_order(editions)
    worksheet = _chosen([*editions, proposed], worksheet)
    folder, specs = raw / proposed.spec.line, declared_inputs([*editions, proposed])
    source = proposed.spec.worksheets[worksheet].input or ""
    files = LineFiles.in_folder(folder, specs, load_settings(folder, Settings)).block(source)
    if files is None:
        raise InputError(f"there is no {folder / source}.csv (or .xlsx or .parquet) to re-rate")
    block, date = read_block(files, specs), with_referred_columns(specs, source).date
    rows = within(block.rows, editions, date)

    causes: Counter[str] = Counter()
    premiums, cells, refused = [], [], []
    for edition in editions:
        before, faults = _premiums(edition, worksheet, rows.frame.filter(covers(edition, date)), block)
        rows = rows.without(faults)
        after, faults = _premiums(proposed, worksheet, rows.frame.join(before, on=ROW, how="semi"), block)
        refused.append(rows.without(faults).rejects.join(faults, left_on="row", right_on=ROW, how="semi"))
        both = before.join(after, on=ROW).select(ROW, current="cents", proposed="cents_right")
        cells.append(changed_cells(edition, proposed))
        kept = rows.frame.join(both, on=ROW, how="semi")
        causes.update(_causes([*stages(edition, proposed, cells[-1])], worksheet, kept, both, block))
        premiums.append(both.join(kept.select(ROW, id=pl.col(specs[source].id).cast(pl.String)), on=ROW))
    left_out = pl.concat(
        rejects.select("id", edition=pl.lit(name), reason="reason")
        for name, rejects in (("current", rows.rejects), ("proposed", pl.concat(refused)))
    )
    rated = pl.concat(premiums).sort(ROW).drop(ROW)
    if rated.is_empty():
        cause = "".join(
            f": under the {row[1]} edition, {row[0]}: {row[2]}" for row in left_out.tail(1).rows()
        )
        raise InputError(f"no row of {rows.file} is rated by both editions{cause}")
    named = {cause: amount for cause, amount in causes.items() if amount or cause != RULES}
    return Impact(worksheet, rated, named, pl.concat(cells).unique(maintain_order=True), left_out)


def _chosen(manuals: Sequence[Manual], asked: str | None) -> str:
    priced = [
        {
            name: each.input
            for name, each in manual.spec.worksheets.items()
            if each.output and each.output.premium
        }
        for manual in manuals
    ]
    names = [name for name, source in priced[-1].items() if all(each.get(name) == source for each in priced)]
    if not names:
        raise ManualError("the editions share no worksheet whose `output` names a `premium` column")
    if asked and asked not in names:
        raise ManualError(f"worksheets with a premium are {', '.join(names)}{suggestion(asked, names)}")
    return asked or next((name for name in names if priced[-1][name] == "groups"), names[0])


def _premiums(
    manual: Manual, worksheet: str, rows: pl.DataFrame, block: Block
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each rated row's premium in cents, and the faults of the rest."""
    output = manual.spec.worksheets[worksheet].output
    assert output is not None and output.premium is not None
    evaluation = evaluate(manual, worksheet, rows, block.family)
    rated = evaluation.results.select(ROW, cents=cents(pl.col(output.premium)))
    blank = rated.filter(pl.col("cents").is_null()).select(ROW, reason=pl.lit(f"{output.premium} is blank"))
    return rated.drop_nulls(), pl.concat([evaluation.faults, blank], how="diagonal")


def _causes(
    between: list[tuple[str, Manual]],
    worksheet: str,
    rows: pl.DataFrame,
    premiums: pl.DataFrame,
    block: Block,
) -> dict[str, int]:
    """The change that each stage adds. A group that a stage cannot rate keeps its last premium."""
    running, causes = premiums.select(ROW, cents="current"), {}
    for done, (cause, manual) in enumerate(between, 1):
        rated, _ = _premiums(manual, worksheet, rows, block)
        previous, running = running, running.update(rated, on=ROW)
        causes[cause] = int(running["cents"].sum()) - int(previous["cents"].sum())
        progress.report("Pricing each change", done, len(between))
    return causes | {RULES: int(premiums["proposed"].sum()) - int(running["cents"].sum())}
