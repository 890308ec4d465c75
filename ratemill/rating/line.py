"""Rate every block of one line of business."""

from collections.abc import Sequence

import polars as pl

from ratemill import formatting as fmt
from ratemill.inputs import InputFolder, OpenFile, Settings
from ratemill.manual import Manual
from ratemill.outcome import PREMIUM_METRIC, Outcome, skipped
from ratemill.rating import stored, tables
from ratemill.rating.agreement import warn_of_disagreements
from ratemill.rating.block import add_child_warnings, declared_inputs, read_block
from ratemill.rating.editions import in_order
from ratemill.rating.files import LineFiles
from ratemill.rating.from_claims import ClaimsSupply
from ratemill.rating.rate import RatingRequest
from ratemill.rating.results import RatedResult, rated_results
from ratemill.rating.sharded import rate_files
from ratemill.shards import Shards


def rate_line(
    folder: InputFolder[Settings],
    editions: Sequence[Manual],
    shards: Shards,
    claims: ClaimsSupply | None = None,
) -> Outcome:
    """Run each worksheet that has an output over its input in the line's folder."""
    editions = in_order(editions)
    line, manuals = editions[-1].spec.line, {edition.id: edition.spec for edition in editions}
    specs = declared_inputs(manuals.values())
    latest = {result.worksheet: result for result in rated_results(manuals)}
    rated_inputs = dict.fromkeys(result.input for result in latest.values())
    line_files, outcome, absent = LineFiles.in_folder(folder, line, specs, claims), Outcome(), []
    opened: dict[str, OpenFile] = {}
    for name in rated_inputs:
        files = line_files.block(name)
        if files is None:
            absent.append(name)
            continue
        for each in (files, *files.referred.values()):
            opened |= each.opened
        worksheets = [worksheet for worksheet, result in latest.items() if result.input == name]
        packed = [child for child, file in files.children.items() if file.height > stored.MOST_IN_A_TABLE]
        outcome.merge(rate_files(files, RatingRequest(editions, specs, name, worksheets, packed), shards))
        for worksheet in worksheets:
            _summarise(outcome, latest[worksheet])
        outcome.notes += [
            f"{line}.{child} is kept in {stored.PARTS.name}, as it is large." for child in packed
        ]
        for other in files.referred.keys() - rated_inputs.keys():
            read_block(files.referred[other], specs)  # whole, so that the folder counts all of its rows
            add_child_warnings(outcome, files.referred[other])
    warn_of_disagreements(outcome, specs, opened)
    if claims:
        outcome.merge(claims.outcome)
    tables.add_long_views(outcome, line)
    stored.add_part_names(outcome, line, folder.parts)
    if absent:
        outcome.merge(skipped(f"{line} ({', '.join(absent)})", f"such file in {folder.name}/"))
    return outcome


def _summarise(outcome: Outcome, result: RatedResult) -> None:
    """Add the summary line and the metrics, once all editions and shards are in.

    The rate change is total premium over total current premium, among the rows that have a current premium.
    """
    if result.table not in outcome.tables:
        return
    rows, output = outcome.scan(result.table), result.output
    note = f"{result.table}: {fmt.number(rows.select(pl.len()).collect().item())} rated"
    if output.premium:
        premium = pl.col(output.premium)
        total = rows.select(premium.sum()).collect().item()
        outcome.metrics[f"{output.table} {PREMIUM_METRIC}"] = total
        note += f", annual premium {fmt.dollars(total)}"
    if output.premium and output.current_premium:
        current = pl.col(output.current_premium)
        new, old = rows.filter(current > 0).select(premium.sum(), current.sum()).collect().row(0)
        if old:
            outcome.metrics[f"{output.table} rate change"] = new / old - 1
            note += f", {fmt.change(new / old - 1)} on current rates"
    outcome.notes.append(note + ".")
