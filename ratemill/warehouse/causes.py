"""Split groups' changes in premium between two dates by rating them again, one change at a time.

Under the earlier manual, a group takes first its later census, then its later plan, then its later dates.
Each effect is the difference that its step makes, in cents, and the manual's effect is all that remains. So
the four add up exactly. The order matters where changes interact: the later cause takes the interaction.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import InputSpec, children_of, with_referred_columns
from ratemill.rounding import round_half_away
from ratemill.warehouse.snapshot import Snapshot
from ratemill.worksheet import evaluate

CAUSES = ("census", "plan", "trend")
MERGED = "the earlier manual cannot rate every step, so a later cause holds an earlier one"


@dataclass(frozen=True)
class Case:
    """Groups as a worksheet sees them."""

    rows: pl.DataFrame
    children: dict[str, pl.DataFrame]


def split(
    manual: Manual, worksheet: str, old: Snapshot, new: Snapshot, changes: pl.DataFrame
) -> pl.DataFrame:
    """Each `group_id`'s `cents` of change as rows of group_id, cause, cents and note."""
    sheet = manual.spec.worksheets[worksheet]
    assert sheet.input and sheet.output and sheet.output.premium
    spec, ids = with_referred_columns(manual.spec.inputs, sheet.input), changes["group_id"]
    before, after = _case(manual, sheet.input, old, ids), _case(manual, sheet.input, new, ids)
    frame, last = changes, None
    for name, case in zip(("start", *CAUSES), _steps(spec, before, after), strict=True):
        if last is None or not _same(case, last):
            rated = evaluate(manual, worksheet, case.rows, case.children)
            cents = (round_half_away(pl.col(sheet.output.premium).cast(pl.Float64), 2) * 100).round()
            premiums = rated.results.select(
                group_id=rated.values[spec.id].cast(pl.String), premium=cents.cast(pl.Int64, strict=False)
            )
        frame, last = frame.join(premiums.rename({"premium": name}), on="group_id", how="left"), case
    return _effects(frame)


def unsplit(changes: pl.DataFrame) -> pl.DataFrame:
    """The result where the earlier manual can rate nothing."""
    return _effects(changes.with_columns(pl.lit(None, pl.Int64).alias(name) for name in ("start", *CAUSES)))


def _effects(frame: pl.DataFrame) -> pl.DataFrame:
    """A step that cannot be rated has no effect of its own, and passes it on to the next."""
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


def _steps(spec: InputSpec, before: Case, after: Case) -> Iterator[Case]:
    """The groups as they were, then with each cause's columns in turn taken from the later date."""
    yield before
    later = before.rows.select(spec.id).join(after.rows, on=spec.id, how="left", maintain_order="left")
    rows = before.rows
    for cause in CAUSES:
        rows = rows.with_columns(later[name] for name in spec.columns if _cause(spec, name) == cause)
        yield Case(rows, after.children)


def _cause(spec: InputSpec, column: str) -> str:
    if column in spec.census:
        return "census"
    return "trend" if spec.columns[column].type == "date" else "plan"


def _case(manual: Manual, name: str, snapshot: Snapshot, ids: pl.Series) -> Case:
    inputs, line = manual.spec.inputs, manual.spec.line
    spec = with_referred_columns(inputs, name)
    rows = _as_declared(spec, snapshot.rows(f"{line}.{name}", spec.id, ids))
    children = {}
    for child in children_of(inputs, name):
        parents = rows[inputs[inputs[child].parent or ""].id].cast(pl.String).unique()
        children[child] = _as_declared(
            inputs[child], snapshot.rows(f"{line}.{child}", inputs[child].id, parents)
        )
    return Case(rows, children)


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


def _same(one: Case, other: Case) -> bool:
    frames = [(one.rows, other.rows), *((each, other.children[name]) for name, each in one.children.items())]
    return all(left.drop(ROW).equals(right.drop(ROW)) for left, right in frames)
