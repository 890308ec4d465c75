"""Rate one block that is in memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import InputSpec, with_referred_columns
from ratemill.outcome import Outcome
from ratemill.rating import stored, tables
from ratemill.rating.block import Block
from ratemill.rating.editions import editions_with_worksheet, reject_uncovered
from ratemill.rating.evaluation import evaluate_rows
from ratemill.rating.results import RatedResult, rated_results
from ratemill.worksheet import Evaluation


@dataclass(frozen=True)
class RatingRequest:
    """What is to be done with a block, or with each of its shards."""

    editions: Sequence[Manual]
    """Oldest first."""
    specs: dict[str, InputSpec]
    input: str
    worksheets: Sequence[str]
    packed: Sequence[str] = ()
    """The children that are too large to store as tables."""

    @cached_property
    def results(self) -> dict[tuple[str, str], RatedResult]:
        """All of the line's results, by edition and worksheet."""
        found = rated_results({edition.id: edition.spec for edition in self.editions})
        return {(each.manual, each.worksheet): each for each in found}


def rate_block(block: Block, request: RatingRequest) -> Outcome:
    """Rate a block on the worksheets that share it. A row that fails on one is rated on none."""
    date = with_referred_columns(request.specs, request.input).date
    refers = bool(request.specs[request.input].refers)
    rows = reject_uncovered(block.rows, request.editions, date)
    evaluations: list[tuple[RatedResult, Evaluation]] = []
    for name in request.worksheets:
        ids = [edition.id for edition in editions_with_worksheet(request.editions, name)]
        unneeded = ids if refers else ids[:-1]  # the latest edition gives even an empty block its tables
        evaluated = evaluate_rows(
            request.editions, name, rows.frame, block.child_frames, date=date, skip_if_unused=unneeded
        )
        for edition, evaluation in evaluated.by_edition:
            rows = rows.without(evaluation.faults)
            evaluations.append((request.results[edition.id, name], evaluation))

    outcome = Outcome()
    kept = pl.col(ROW).is_in(rows.frame[ROW].implode()) if len(request.worksheets) > 1 else pl.lit(True)
    for result, evaluation in evaluations:
        key = tables.result_key(result.table, request.results.values(), rows.table.unique)
        tables.add_results(outcome, result, evaluation, kept, key)
        tables.add_lines(outcome, result, evaluation, kept, ids_are_unique=rows.table.unique == (result.id,))
        warnings = evaluation.warnings.filter(kept).with_columns(manual=pl.lit(result.manual))
        outcome.add_findings(warnings, severity="warning", table=rows.table.name)

    rated = [evaluation.results.filter(kept)[ROW] for _, evaluation in evaluations]
    # Where the rows refer to another input, a reject withholds only this worksheet's row, not a group's rate.
    rows.record_counts(outcome, used=pl.concat(rated).n_unique() if rated else 0, exempt=refers)
    stored.add_table(outcome, rows, keyed=not request.specs[request.input].parent)
    for name, child in block.children.items():
        child.record_counts(outcome, exempt=refers)
        if name in request.packed:
            stored.add_packed(outcome, child)
        else:
            also_rated = any(result.input == name for result in request.results.values())
            stored.add_table(outcome, child, keyed=not also_rated)
    return outcome
