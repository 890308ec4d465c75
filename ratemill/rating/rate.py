"""Rate one block that is in memory."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import InputSpec, with_referred_columns
from ratemill.outcome import Outcome
from ratemill.rating import results, stored
from ratemill.rating.block import Block
from ratemill.rating.editions import covers, within
from ratemill.worksheet import evaluate


@dataclass(frozen=True)
class Job:
    """What is to be done with a block, or with each of its shards."""

    editions: Sequence[Manual]
    """Oldest first."""
    specs: dict[str, InputSpec]
    input: str
    worksheets: Sequence[str]
    packed: Sequence[str] = ()
    """The children that are too large to store as tables."""


def rate_block(block: Block, job: Job) -> Outcome:
    """Rate a block on the worksheets that share it. A row that fails on one is rated on none."""
    date, builds_on = with_referred_columns(job.specs, job.input).date, job.specs[job.input].refers
    rows, worked = within(block.rows, job.editions, date), []
    for name in job.worksheets:
        editions = [edition for edition in job.editions if name in edition.spec.worksheets]
        for edition in editions:
            theirs = rows.frame.filter(covers(edition, date))
            if theirs.height or (edition is editions[-1] and not builds_on):  # an empty block gets its tables
                evaluation = evaluate(edition, name, theirs, block.family)
                rows = rows.without(evaluation.faults)
                worked.append((edition, name, evaluation))
    outcome = Outcome()
    kept = pl.col(ROW).is_in(rows.frame[ROW].implode()) if len(job.worksheets) > 1 else pl.lit(True)
    for edition, name, evaluation in worked:
        results.add(outcome, edition, name, evaluation, kept)
        warnings = evaluation.warnings.filter(kept).with_columns(manual=pl.lit(edition.id))
        outcome.add_findings(warnings, severity="warning", table=rows.table.name)
    rated = [each.results.filter(kept)[ROW] for _, _, each in worked]
    exempt = bool(builds_on)  # a reject here withholds only this method's row, not the group's rate
    rows.record_counts(outcome, used=pl.concat(rated).n_unique() if rated else 0, exempt=exempt)
    stored.keep(outcome, rows)
    for name, child in block.children.items():
        child.record_counts(outcome, exempt=exempt)
        (stored.pack if name in job.packed else stored.keep)(outcome, child)
    return outcome
