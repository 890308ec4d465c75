"""Member and subscriber months, against a count of each day. All data is made up."""

from collections import Counter, defaultdict
from datetime import date, timedelta

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratemill.features.claims.cover import cover_of
from ratemill.features.claims.doubts import Doubts
from ratemill.features.claims.exposure import RULES, Contracts, by_month, in_months
from ratemill.features.claims.inputs import ENROLLMENT
from ratemill.features.claims.settings import ClaimsSettings
from ratemill.inputs import ROW, Rows
from ratemill.outcome import Outcome

DAYS = [date(2024, 1, 1) + timedelta(n) for n in range(121)]
MONTHS = range(2024 * 12, 2024 * 12 + 4)
LENGTHS = Counter(day.month for day in DAYS)
edges = st.sampled_from([DAYS[n] for n in (0, 1, 13, 14, 15, 30, 31, 59, 60, 74, 100, 120)])
spans = st.lists(
    st.tuples(st.sampled_from(["A0", "A1", "B0"]), st.sampled_from("GH"), edges, st.none() | edges).filter(
        lambda span: span[3] is None or span[2] <= span[3]
    ),
    min_size=1,
    max_size=7,
    unique_by=lambda span: (span[0], span[2]),
)
LINE = ["claim_id,member_id,incurred_date,paid_date,paid"]
STATED = {"paid_through": date(2024, 3, 31), "incurred_from": date(2024, 1, 1), "accept": "still_developing"}


def covered(rows):
    """Each member's group on each day: that of the latest span to start."""
    return {
        (member, day): group
        for member, group, start, end in sorted(rows, key=lambda row: row[2])
        for day in DAYS
        if start <= day <= (end or date.max)
    }


def counted(days, rule):
    """Months by group and month, from (person, day, group)."""
    found = defaultdict(set)
    for person, day, group in days:
        found[person, group, day.month].add(day.day)
    totals = Counter()
    for (_, group, month), own in found.items():
        tested = {"first_day": 1, "mid_month": 15, "last_day": LENGTHS[month]}
        totals[group, month] += (
            len(own) / LENGTHS[month] if rule == "days" else rule == "any_day" or tested[rule] in own
        )
    return totals


@settings(max_examples=30)
@given(spans)
def test_every_rule_agrees_with_a_count_of_each_day(rows):
    frame = pl.DataFrame(
        rows, ["member_id", "group_id", "start_date", "end_date"], orient="row"
    ).with_columns(
        subscriber_id=pl.col("member_id").str.head(1) + "0",
        relationship=pl.when(pl.col("member_id").str.ends_with("0"))
        .then(pl.lit("SELF"))
        .otherwise(pl.lit("CHILD")),
    )
    read = Rows(ENROLLMENT, "enrollment", ENROLLMENT.conform(frame).with_row_index(ROW), len(rows))
    cover = cover_of(read, Doubts(ClaimsSettings(), Outcome()))
    days = [(member, day, group) for (member, day), group in covered(rows).items()]
    selves = [each for each in days if each[0].endswith("0")]
    families = [each for each in selves if each[0] == "A0" and ("A1", *each[1:]) in set(days)]
    contracts = Contracts.of(cover)
    for rule in RULES:
        grids = [
            (
                by_month(in_months(cover.spans, rule, MONTHS, "member"), "group", len(cover.groups), MONTHS),
                days,
            )
        ]
        if selves:
            grids += [
                (contracts.months(rule, MONTHS), selves),
                (contracts.months(rule, MONTHS, with_dependents=True), families),
            ]
        for grid, own in grids:
            wanted = counted(own, rule)
            for group, row in zip(cover.groups, grid, strict=True):
                assert list(row) == pytest.approx([wanted[group, month] for month in LENGTHS], abs=1e-7), rule


def test_a_claim_goes_to_the_group_of_its_day_and_one_with_no_cover_is_named(claims):
    result = claims(
        as_of=date(2024, 3, 31),
        settings=STATED,
        enrollment=[
            "member_id,group_id,start_date,end_date",
            "M,A,2024-01-01,",
            "M,B,2024-02-10,2024-02-20",
            "N,B,2024-02-01,2024-03-31",
            "O,B,2024-03-05,2024-01-01",
        ],
        lines=[
            *LINE,
            "1,M,2024-02-09,2024-03-01,1",
            "2,M,2024-02-10,2024-03-01,20",
            "3,M,2024-02-21,2024-03-01,300",
            "4,N,2024-01-31,2024-03-01,4000",
            "5,X,2024-02-01,2024-03-01,50000.25",
            "6,N,2024-03-02,2024-03-01,600000",
        ],
    )
    february = result("group_months", month=date(2024, 2, 1)).select("members", "paid").rows()
    assert february == [pytest.approx((18 / 29, 301)), pytest.approx((1 + 11 / 29, 20))]
    assert result.control("paid") == {
        "in files": 654321.25,
        "rejected": -600000,
        "member not enrolled": -50000.25,
        "member not covered that day": -4000,
        "in results": 321,
        "difference": 0,
    }
    assert "lines.csv row 6 ($50,000.25)" in result.messages(check_name="no_cover")
    assert "2024-03-01 is before incurred_date 2024-03-02 (paid 600,000)" in result.reasons["6"]
    assert "row 7" in result.messages(check_name="rejected_lines", id="B")
    assert "row 5" in result.messages(check_name="rejected_enrollment", id="B")
    assert "row 3 and row 2" in result.messages(check_name="two_groups")


@pytest.mark.parametrize(
    ("header", "cells", "subscribers"),
    [
        ("relationship", ["Employee", "Spouse", "EE"], (2, None)),
        ("subscriber_id", ["M", "M", "O"], (2, 1)),
        ("subscriber_id", ["F1", "F1", "F2"], (2, 1)),
        ("sex", ["M", "F", "F"], (None, None)),
    ],
)
def test_subscribers_are_known_by_whatever_the_enrollment_has(claims, header, cells, subscribers):
    rows = [f"{member},A,2024-01-01,{cell}" for member, cell in zip("MNO", cells, strict=True)]
    enrollment = [f"member_id,group_id,start_date,{header}", *rows]
    result = claims(
        date(2024, 3, 31), STATED, enrollment=enrollment, lines=[*LINE, "1,M,2024-01-09,2024-03-31,1"]
    )
    assert result("group_months").select("members", "subscribers", "with_dependents").row(0) == (
        3,
        *subscribers,
    )
