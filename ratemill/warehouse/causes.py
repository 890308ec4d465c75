"""Split groups' changes in premium between two dates by rating them again, one change at a time.

A sequential attribution. With P the premium under the earlier date's manual, rounded to the cent:

    census = P(later census, earlier plan, earlier dates) - P(earlier census, earlier plan, earlier dates)
    plan   = P(later census, later plan, earlier dates)   - P(later census, earlier plan, earlier dates)
    trend  = P(later census, later plan, later dates)     - P(later census, later plan, earlier dates)
    manual = the change in published premium - census - plan - trend

Census is every child input, and the columns that the input lists under `census`. Trend is its other date
columns, and plan is all the rest, experience included. The four add up exactly. Where changes interact, the
later cause takes the interaction: nothing is averaged over other orders. A stage that the earlier manual
cannot rate passes its effect on to the next cause, with a note. Groups that came or went are not split.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import InputSpec, children_of, with_referred_columns
from ratemill.rating import RatedResult
from ratemill.rounding import round_half_away
from ratemill.warehouse.snapshot import Snapshot
from ratemill.worksheet import evaluate

CAUSES = ("census", "plan", "trend")
MERGED = "the earlier manual cannot rate every step, so a later cause holds an earlier one"


@dataclass(frozen=True)
class GroupInputs:
    """Groups as a worksheet sees them."""

    rows: pl.DataFrame
    children: dict[str, pl.DataFrame]


def split(
    manual: Manual, result: RatedResult, old: Snapshot, new: Snapshot, changes: pl.DataFrame
) -> pl.DataFrame:
    """Each `group_id`'s `cents` of change as rows of group_id, cause, cents and note."""
    assert result.output.premium
    spec, ids = with_referred_columns(manual.spec.inputs, result.input), changes["group_id"]
    before, after = (_stored_inputs(manual, result.input, snapshot, ids) for snapshot in (old, new))
    frame, last = changes, None
    for name, inputs in zip(("start", *CAUSES), _stages(spec, before, after), strict=True):
        if last is None or not _same(inputs, last):
            rated = evaluate(manual, result.worksheet, inputs.rows, inputs.children)
            cents = (round_half_away(pl.col(result.output.premium).cast(pl.Float64), 2) * 100).round()
            premiums = rated.results.select(
                group_id=rated.values[spec.id].cast(pl.String), premium=cents.cast(pl.Int64, strict=False)
            )
        frame, last = frame.join(premiums.rename({"premium": name}), on="group_id", how="left"), inputs
    return _effects(frame)


def unsplit(changes: pl.DataFrame) -> pl.DataFrame:
    """The result where the earlier manual can rate nothing."""
    return _effects(changes.with_columns(pl.lit(None, pl.Int64).alias(name) for name in ("start", *CAUSES)))


def _effects(frame: pl.DataFrame) -> pl.DataFrame:
    """A stage that cannot be rated has no effect of its own, and passes it on to the next."""
    stages = ("start", *CAUSES)
    reached = [pl.coalesce(reversed(stages[: place + 1])) for place in range(len(stages))]
    effects = {
        cause: (reached[place + 1] - reached[place]).fill_null(0) for place, cause in enumerate(CAUSES)
    }
    return (
        frame.select(
            "group_id",
            note=pl.when(pl.any_horizontal(pl.col(stages).is_null())).then(pl.lit(MERGED)),
            manual=pl.col("cents") - pl.sum_horizontal(effects.values()),
            **effects,
        )
        .unpivot(index=["group_id", "note"], variable_name="cause", value_name="cents")
        .filter(pl.col("cents") != 0)
    )


def _stages(spec: InputSpec, before: GroupInputs, after: GroupInputs) -> Iterator[GroupInputs]:
    """The groups as they were, then with each cause's columns in turn taken from the later date."""
    yield before
    later = before.rows.select(spec.id).join(after.rows, on=spec.id, how="left", maintain_order="left")
    rows = before.rows
    for cause in CAUSES:
        rows = rows.with_columns(later[name] for name in spec.columns if _cause(spec, name) == cause)
        yield GroupInputs(rows, after.children)


def _cause(spec: InputSpec, column: str) -> str:
    if column in spec.census:
        return "census"
    return "trend" if spec.columns[column].type == "date" else "plan"


def _stored_inputs(manual: Manual, name: str, snapshot: Snapshot, ids: pl.Series) -> GroupInputs:
    inputs, line = manual.spec.inputs, manual.spec.line
    spec = with_referred_columns(inputs, name)
    rows = _as_declared(spec, snapshot.rows(f"{line}.{name}", spec.id, ids))
    children = {}
    for child in children_of(inputs, name):
        parents = rows[inputs[inputs[child].parent or ""].id].cast(pl.String).unique()
        children[child] = _as_declared(
            inputs[child], snapshot.rows(f"{line}.{child}", inputs[child].id, parents)
        )
    return GroupInputs(rows, children)


def _as_declared(spec: InputSpec, rows: pl.DataFrame | None) -> pl.DataFrame:
    """Rows with the earlier manual's columns. One that they lack takes its default."""
    rows = pl.DataFrame(schema={ROW: pl.Int64}) if rows is None else rows
    return rows.sort(ROW).select(
        ROW,
        *(
            (pl.col(name) if name in rows else pl.lit(each.default))
            .cast(each.dtype, strict=False)
            .alias(name)
            for name, each in spec.columns.items()
        ),
    )


def _same(one: GroupInputs, other: GroupInputs) -> bool:
    frames = [(one.rows, other.rows), *((each, other.children[name]) for name, each in one.children.items())]
    return all(left.drop(ROW).equals(right.drop(ROW)) for left, right in frames)
