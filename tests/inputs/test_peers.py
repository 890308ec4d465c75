"""Rows and groups that are unlike their peers, copies, and a program's marks. All data is made up."""

from datetime import date

import numpy as np
import polars as pl
import pytest

from ratemill.inputs import InputFolder, Settings, child_warnings, open_frame
from ratemill.schema import Table, column

TEXT, NUMBER, DAY = (column(kind, "", optional=True) for kind in ("text", "number", "date"))
SEX = column("code", "", values={"M": (), "F": ()})
GROUPS = Table(
    name="x.groups",
    description="",
    id="group_id",
    unique=("group_id",),
    columns={"group_id": TEXT, "name": TEXT, "effective_date": DAY, "experience_end": DAY}
    | dict.fromkeys(["employees", "total_claims", "pooled_claims", "rate", "deductible"], NUMBER)
    | {"fee": column("number", "", optional=True, usual=(5, 100))},
)
CENSUS = Table(
    name="x.census",
    description="Each group's employees.",
    id="group_id",
    columns={
        "group_id": TEXT,
        "age": NUMBER,
        "sex": SEX,
        "salary": NUMBER,
        "smokes": column("flag", "", default=False),
    },
)
LIVES = Table(
    name="x.lives",
    description="",
    id="life_id",
    columns={"life_id": TEXT, "group_id": TEXT, "birth_date": DAY, "sex": SEX, "death_date": DAY}
    | {"amount": column("number", "", usual=(2_000, 500_000))},
)
PLACE, ID = pl.int_range(pl.len()), pl.col("group_id")


def groups(seed=0, size=14, unequal=0.4):
    """A smaller group's claims vary more, and pooled claims have a heavy tail."""
    draw = np.random.default_rng(seed)
    employees = draw.lognormal(5.5, unequal, size).round().clip(2)
    claims = (employees * 9_000 * draw.lognormal(0, np.sqrt(0.01 + 4 / employees))).round()
    return pl.DataFrame(
        {
            "group_id": [f"G{each}" for each in range(size)],
            "effective_date": [date(2013, month, 1) for month in draw.integers(1, 13, size)],
            "employees": employees,
            "total_claims": claims,
            "pooled_claims": (claims * draw.beta(0.5, 6, size)).round(),
            "rate": draw.lognormal(6.5, 0.15, size).round(2),
            "deductible": draw.choice([25_000, 50_000, 50_000, 75_000, 500_000], size),
        }
    )


def census(seed=0, sizes=(120, 150, 90, 200, 30), variety=0.0):
    draw, frames = np.random.default_rng(seed), []
    for number, size in enumerate(sizes):
        men = draw.beta(1 / variety, 1 / variety) if variety else 0.5
        cells = {
            "age": (draw.triangular(20, 42, 66, size) + draw.normal(0, 8 * variety)).round().clip(17),
            "sex": np.where(draw.random(size) < men, "M", "F"),
            "salary": draw.lognormal(11 + draw.normal(0, variety / 2), 0.3 + variety / 2, size).round(-2),
            "smokes": draw.random(size) < 0.2,
        }
        frames.append(pl.DataFrame(cells).with_columns(group_id=pl.lit(f"G{number}")))
    return pl.concat(frames)


def lives(seed=0, size=1_500):
    """A flat amount, so that only their sex and date of birth tell people apart."""
    draw = np.random.default_rng(seed)
    return pl.DataFrame(
        {"birth_date": draw.integers(-6_000, 8_000, size), "sex": draw.choice(["M", "F"], size)}
    ).with_columns(
        pl.col("birth_date").cast(pl.Date),
        life_id=pl.format("L{}", PLACE),
        group_id=pl.format("G{}", PLACE % 3),
        amount=50_000,
    )


def warned(table, frame, **settings):
    return {
        (each.check_name, each.id) for each in open_frame(frame, table, "f", Settings(**settings)).findings
    }


def changed(frame, name, where, value):
    return frame.with_columns(pl.when(where).then(value).otherwise(name).alias(name))


def of_children(parents, children):
    found = child_warnings(open_frame(parents, GROUPS, "groups"), open_frame(children, CENSUS, "census"))
    return set(found.select("check_name", "id").rows())


@pytest.mark.parametrize("seed", range(3))
def test_honest_variety_is_not_doubted(seed):
    staff = changed(census(seed, variety=0.4), "sex", ID == "G4", pl.lit("M"))
    staff = changed(staff, "salary", PLACE == 7, 20 * pl.median("salary"))
    assert not warned(CENSUS, staff)
    assert not warned(GROUPS, groups(seed, size=30, unequal=1.6))
    assert not warned(LIVES, changed(lives(seed), "amount", PLACE % 9 == 0, 2_000))


@pytest.mark.parametrize(("name", "times"), [("total_claims", 10), ("total_claims", 1 / 12), ("rate", 12)])
def test_groups_in_another_unit_are_each_warned_of_until_accepted(name, times):
    slipped = changed(groups().drop("deductible"), name, PLACE.is_in([2, 9]), (pl.col(name) * times).round(2))
    assert warned(GROUPS, slipped) == {("unlike_peers", "G2"), ("unlike_peers", "G9")}
    assert not warned(GROUPS, slipped, as_written=[name])


@pytest.mark.parametrize("periods", [2_080, 26])
def test_pay_for_a_shorter_period_is_found_among_salaries(periods):
    staff = changed(census(), "salary", (ID == "G1") & (PLACE % 5 == 0), pl.col("salary") / periods)
    assert warned(CENSUS, staff) == {("unlike_peers", "G1")}


def test_a_declared_range_finds_a_whole_column_in_another_unit():
    assert warned(GROUPS, groups(size=3).with_columns(fee=pl.Series([0, 30, 360]))) == {
        ("unusual_size", "G2")
    }
    assert ("unusual_size", "G0") in warned(LIVES, lives(size=60).with_columns(amount=50))


@pytest.mark.parametrize(
    ("name", "value", "check"),
    [
        ("sex", pl.lit("F"), "unlike_peers"),
        ("smokes", True, "unlike_peers"),
        ("smokes", None, "blank_default"),
        ("age", (pl.col("age") - 20) // 3, "unlike_peers"),
    ],
)
def test_a_group_that_a_program_filled_in_is_unlike_the_others(name, value, check):
    assert warned(CENSUS, changed(census(), name, ID == "G3", value)) == {(check, "G3")}


def test_a_large_census_of_one_sex_needs_no_peers():
    assert warned(CENSUS, census(sizes=[200]).with_columns(sex=pl.lit("M"))) == {("unlike_peers", "G0")}


def test_a_census_under_two_ids_is_a_copy_unless_it_is_one_employers_second_quote():
    staff = census(sizes=(40, 50))
    staff = pl.concat([staff, staff.filter(ID == "G0").reverse().with_columns(group_id=pl.lit("G2"))])

    def quoted(name, deductible):
        cells = {"name": ["Acme", "Birch", name], "deductible": [50_000, 50_000, deductible]}
        return of_children(pl.DataFrame({"group_id": ["G0", "G1", "G2"], **cells}), staff)

    assert quoted("Acme", 50_000) == quoted("Cobalt", 75_000) == {("copied", "G2")}
    assert not quoted("Acme, option 2", 75_000)


def test_lives_under_new_ids_are_copies_though_their_deaths_are_not_repeated():
    people = lives().with_columns(death_date=pl.when(PLACE % 40 == 0).then(date(2012, 5, 17)))
    again = people.filter(ID == "G1").with_columns(pl.col("life_id") + "X", death_date=None)
    assert warned(LIVES, pl.concat([people, again], how="vertical_relaxed")) == {("copied", "G1")}


def test_unround_totals_that_groups_of_other_sizes_share_are_copies():
    stuck = changed(groups(unequal=0.1), "total_claims", PLACE < 3, 2_187_433)
    assert warned(GROUPS, stuck) == {("copied", f"G{each}") for each in range(3)}
    option = groups().head(1).with_columns(group_id=pl.lit("OPTION"), deductible=pl.col("deductible") * 2)
    assert not warned(GROUPS, pl.concat([groups(), option]))


def test_a_round_length_is_doubted_only_with_a_second_sign():
    staff = census(sizes=(200, 200, 200))
    assert not warned(CENSUS, staff.head(500))
    assert warned(CENSUS, staff.sort("age").head(500)) == {("row_limit", None)}
    assert not warned(CENSUS, staff.sort("age").head(501))
    assert of_children(groups(size=4), staff.head(500)) == {("row_limit", "G2")}


@pytest.mark.parametrize(
    ("name", "value", "check"),
    [
        ("deductible", 50_000 + PLACE, "dragged"),
        ("effective_date", pl.date(2013, 7, 1 + PLACE), "dragged"),
        ("effective_date", pl.date(2013, 1, 4 + 2 * PLACE), "swapped_dates"),
    ],
)
def test_a_spreadsheets_marks_are_found(name, value, check):
    assert warned(GROUPS, changed(groups(), name, PLACE < 4, value)) == {(check, f"G{n}") for n in range(4)}


@pytest.fixture
def opened(tmp_path):
    def opened(table, text):
        (tmp_path / f"{table.name[2:]}.csv").write_text(text)
        return InputFolder(tmp_path, Settings()).open(table)

    return opened


@pytest.mark.parametrize(
    ("note", "doubted"),
    [
        ("Total claims are shown net of pooled claims.", True),
        ("All amounts are capped at $100,000.", True),
        ("Commission is paid net of taxes.", False),
    ],
)
def test_a_note_is_quoted_and_warned_of_if_it_qualifies_an_amount(opened, note, doubted):
    file = opened(GROUPS, f'group_id,employees,total_claims\nA,10,90000\nB,20,170000\n\n"{note}"\n')
    assert [each.check_name for each in file.findings] == ["note_on_rows"] * doubted
    assert any(note in (each.detail or "") for each in file.ledger)


def test_no_note_is_quoted_from_a_file_of_named_people(opened):
    file = opened(LIVES, "For Ada Quill\nlife_id,sex,amount\nL1,F,9000\nL2,M,8000\n\nAda Quill is ill now.\n")
    notes = [each.detail for each in file.ledger if each.level == "note"]
    assert notes == ["row 1", "row 6"]


def test_a_period_that_ends_after_its_data_is_warned_of(opened):
    text = "group_id,experience_end,Paid Through\nA,2012-12-31,2013-03-31\nB,2012-12-31,2012-09-30\n"
    assert [(each.check_name, each.id) for each in opened(GROUPS, text).findings] == [("unread_status", "B")]


def test_other_programs_blanks_are_blank(opened):
    text = "life_id,sex,amount,death_date,SSDI Status\n"
    text += "".join(f"L{n},F,9000,{day},Denied\n" for n, day in enumerate([".", "00000000", "0000-00-00"]))
    rows = opened(LIVES, text).read()
    assert (rows.frame["death_date"].to_list(), rows.findings) == ([None] * 3, ())


def test_an_age_that_far_too_many_of_a_group_have_is_a_stand_in():
    heaped = changed(census(), "age", (ID == "G1") & (PLACE % 3 == 0), 43)
    assert warned(CENSUS, heaped) == {("stand_in", "G1")}
    assert not warned(CENSUS, census().with_columns(pl.col("age") // 5 * 5 + 2))


def test_two_rounded_amounts_of_the_row_above_are_copies_but_one_is_not():
    rounded = groups(unequal=0.1).with_columns(total_claims=2_100_100 + 10_000 * PLACE**2)
    rounded = rounded.with_columns(pooled_claims=90_300 + 1_000 * PLACE**2)
    for name, copies in (("total_claims", set()), ("pooled_claims", {("copied", "G4"), ("copied", "G5")})):
        rounded = changed(rounded, name, PLACE == 5, pl.col(name).shift())
        assert warned(GROUPS, rounded) == copies
