"""Rate a block under its current editions, under a proposed one, and at each stage between."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from ratemill import progress
from ratemill.errors import InputError, ManualError, suggestion
from ratemill.inputs import ROW, InputFolder, Rows, Settings
from ratemill.manual import Manual, load_spec, manual_folders, read_manual
from ratemill.manual.amendments.inherit import amendment_start, ended
from ratemill.manual.worksheet_spec import with_referred_columns
from ratemill.rating.block import Block, declared_inputs, read_block
from ratemill.rating.editions import in_order, reject_uncovered
from ratemill.rating.evaluation import evaluate_rows
from ratemill.rating.files import LineFiles
from ratemill.rating.from_claims import ClaimsSupply
from ratemill.rating.impact.changes import RULES, changed_cells, stages
from ratemill.rating.impact.figures import Impact, cents
from ratemill.rating.results import RatedResult, rated_results


def editions_in_force(raw: Path, proposed: Path, cache: Path | None = None) -> dict[Path, Manual]:
    """The project's editions of the proposed manual's line, without that manual if it overlaps them.

    An amendment overlaps the edition that it amends, until another amends it in turn.
    """
    line = load_spec(proposed, raw).line
    found = {
        folder: read_manual(folder, cache) for folder in manual_folders(raw) if load_spec(folder).line == line
    }
    if not found:
        raise ManualError(f"{raw / 'manuals'} holds no manual of the line {line} to compare with")
    others = {folder: manual for folder, manual in found.items() if not folder.samefile(proposed)}
    bases = {manual.spec.base_name for manual in found.values()}
    if any(found[each].spec.amends and each.name not in bases for each in found.keys() - others.keys()):
        return _ended(others)
    try:
        in_order([*_ended(found).values()])
    except ManualError:
        return _ended(others)
    return _ended(found)


def _ended(editions: dict[Path, Manual]) -> dict[Path, Manual]:
    specs = [each.spec for each in editions.values()]
    return {
        folder: replace(manual, spec=ended(manual.spec, amendment_start(folder.name, specs)))
        for folder, manual in editions.items()
    }


def measure_impact(
    folder: InputFolder[Settings],
    editions: Sequence[Manual],
    proposed: Manual,
    worksheet: str | None = None,
    claims: ClaimsSupply | None = None,
) -> Impact:
    """The change in annual premium if a proposed edition replaced those in force, on the line's own block.

    Each group is rated under the edition in force on its date, and again under the proposal, whatever the
    proposal's effective dates. Both premiums are rounded to the cent, and

        rate impact = sum(proposed - current) / sum(current)

    The change is split by cause in sequence: the changed tables replace the current ones one at a time, then
    the changed constants, and the block is rated again after each. Where changes interact, the later takes
    the interaction. What remains is put down to the worksheets and inputs.

    The block is held as it is: groups keep their dates, census and plans, and none lapses. Current premium is
    the manual premium under the editions in force, not the premium billed. A group that either side cannot
    rate is listed, and is in no figure.
    """
    editions = in_order(editions)
    result = priced_result([*editions, proposed], worksheet)
    worksheet, specs = result.worksheet, declared_inputs(each.spec for each in (*editions, proposed))
    files = LineFiles.in_folder(folder, proposed.spec.line, specs, claims).block(result.input)
    if files is None:
        raise InputError(f"there is no {folder.path / result.input}.csv (or .xlsx or .parquet) to re-rate")
    block, date = read_block(files, specs), with_referred_columns(specs, result.input).date
    rows = reject_uncovered(block.rows, editions, date)

    causes: Counter[str] = Counter()
    premiums, cells, refused = [], [], []
    for edition, before, faults in _premiums(editions, worksheet, rows.frame, block, date):
        rows = rows.without(faults)
        rated = rows.frame.join(before, on=ROW, how="semi")
        [(_, after, faults)] = _premiums([proposed], worksheet, rated, block)
        refused.append(rows.without(faults).rejects.join(faults, left_on="row", right_on=ROW, how="semi"))
        both = before.join(after, on=ROW).select(ROW, current="cents", proposed="cents_right")
        cells.append(changed_cells(edition, proposed))
        kept = rows.frame.join(both, on=ROW, how="semi")
        causes.update(_causes([*stages(edition, proposed, cells[-1])], worksheet, kept, both, block))
        premiums.append(both.join(kept.select(ROW, id=_cited(rows, specs[result.input].id, ROW)), on=ROW))
    left_out = pl.concat(
        rejects.select(id=_cited(rows, "id", "row"), edition=pl.lit(name), reason="reason")
        for name, rejects in (("current", rows.rejects), ("proposed", pl.concat(refused)))
    )
    left_out = left_out.with_columns(folder.parts.texts(left_out[name]) for name in ("id", "reason"))
    compared = pl.concat(premiums).sort(ROW).drop(ROW)
    compared = compared.with_columns(folder.parts.texts(compared["id"]))
    if compared.is_empty():
        cause = "".join(
            f": under the {side} edition, {name}: {reason}" for name, side, reason in left_out.tail(1).rows()
        )
        raise InputError(f"no row of {rows.file} is rated by both editions{cause}")
    named = {cause: amount for cause, amount in causes.items() if amount or cause != RULES}
    return Impact(worksheet, compared, named, pl.concat(cells).unique(maintain_order=True), left_out)


def priced_result(manuals: Sequence[Manual], worksheet: str | None = None) -> RatedResult:
    """The last manual's result on a worksheet that all of them price: by default, that of `groups`."""
    priced = [rated_results({manual.id: manual.spec}, with_premium=True) for manual in manuals]
    common = set.intersection(*({(each.worksheet, each.input) for each in results} for results in priced))
    shared = {each.worksheet: each for each in priced[-1] if (each.worksheet, each.input) in common}
    if not shared:
        raise ManualError("the editions share no worksheet whose `output` names a `premium` column")
    if worksheet and worksheet not in shared:
        raise ManualError(f"worksheets with a premium are {', '.join(shared)}{suggestion(worksheet, shared)}")
    return shared[worksheet] if worksheet else min(shared.values(), key=lambda each: each.input != "groups")


def _cited(rows: Rows, id_column: str, row_column: str) -> pl.Expr:
    """How one of these rows is named: by its id, or by file and row where the id is private."""
    if rows.table.id in rows.table.private:
        return pl.lit(f"{rows.file} row ") + pl.col(row_column).cast(pl.String)
    return pl.col(id_column).cast(pl.String)


def _premiums(
    editions: Sequence[Manual], worksheet: str, rows: pl.DataFrame, block: Block, date: str | None = None
) -> list[tuple[Manual, pl.DataFrame, pl.DataFrame]]:
    """For each edition: the premium in cents of each row that it rates, and the faults of its other rows."""
    found = []
    for edition, evaluation in evaluate_rows(
        editions, worksheet, rows, block.child_frames, date=date
    ).by_edition:
        output = edition.spec.worksheets[worksheet].output
        assert output is not None and output.premium is not None
        rated = evaluation.results.select(ROW, cents=cents(pl.col(output.premium)))
        blank = rated.filter(pl.col("cents").is_null()).select(
            ROW, reason=pl.lit(f"{output.premium} is blank")
        )
        found.append((edition, rated.drop_nulls(), pl.concat([evaluation.faults, blank], how="diagonal")))
    return found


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
        [(_, rated, _)] = _premiums([manual], worksheet, rows, block)
        previous, running = running, running.update(rated, on=ROW)
        causes[cause] = int(running["cents"].sum()) - int(previous["cents"].sum())
        progress.report("Pricing each change", done, len(between))
    return causes | {RULES: int(premiums["proposed"].sum()) - int(running["cents"].sum())}
