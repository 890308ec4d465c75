"""Labels of bands and periods, against the ranges from which they were written."""

from datetime import date
from itertools import accumulate, pairwise

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from manual.made_up import errors, filing, findings, read, write

import ratemill
from ratemill.manual import read_manual
from ratemill.manual.printed import Band, band, bands_together, period, periods_together
from ratemill.manual.table_spec import compiled

FEES = """
    inputs: {groups: {columns: {group_id: {type: text}, size: {type: number}}}}
    tables: {fees: {file: fees.csv, keys: {size: {type: band}}}}
    worksheets:
      quote:
        input: groups
        steps: [{name: found, lookup: {table: fees, match: {size: size}}}]
        output: {columns: {fee: {value: found}}}
"""
WORDINGS = {
    "x]": "Not more than {b}|Not over {b}|not exceeding {b}|Not to exceed {b}|No more than {b}|<= {b}"
    "|=<{b}|≤{b}|{b} or fewer"
    "|{b} and under|{b} & Below|Up to {b}|Upto {b}|up to and including {b}|At most {b}"
    "|Less than or equal to {b}|not in excess of {b}|{b} or less",
    "x)": "Under {b}|Less than {b}|<{b}|below {b}|Fewer than {b}|up to but not including {b}",
    "[x": "Not less than {a}|No less than {a}|not under {a}|At least {a}|{a}+|{a} - AND OVER|{a} or more"
    "|>={a}|=> {a}|{a} and up|{a} onwards|From {a}|{a} plus|equal to or greater than {a}|{a} & Over",
    "(x": "Over {a}|In excess of {a}|More than {a}|> {a}|exceeding {a}|Above {a}",
    "[]": "{a} - {b}|{a}-{b}|{a} – {b}|{a} to {b}|{a} thru {b}|{a} through {b}|between {a} and {b}"
    "|from {a} to {b} inclusive|at least {a} but not more than {b}|{a} up to {b}",
    "(]": "Over {a} but not over {b}|more than {a} up to {b}|>{a} - {b}|Above {a} and upto {b}|{a} < x <= {b}"
    "|exceeding {a} but not exceeding {b}",
    "[)": "{a} to < {b}|{a} and under {b}|{a} or more but less than {b}|at least {a}, but under {b}",
    "()": "Over {a} but under {b}|> {a} and < {b}|less than {b} but more than {a}",
}


def lakhs(amount):
    head = f"{amount // 1000}"
    return ",".join([*reversed([head[max(at - 2, 0) : at] for at in range(len(head), 0, -2)]), "000"])


SPELLINGS = (
    (lambda n: f"{n}", 1),
    (lambda n: f"${n:,}", 1),
    (lambda n: f"$ {n:,}.00", 1),
    (lambda n: f"{n} lives", 1),
    (lambda n: f"{n}yrs", 1),
    (lambda n: f"${n}K", 1_000),
    (lambda n: f"{n}M", 1_000_000),
    (lambda n: f"${n / 10} million", 100_000),
    (lambda n: f"{n} Lakhs", 100_000),
    (lambda n: f"Rs. {lakhs(n * 1000)}/-", 1_000),
)
FORMS = st.sampled_from([(ends, form) for ends, forms in WORDINGS.items() for form in forms.split("|")])
WORDS = "5 7 10 - to and or not over under next first K % + < = ( ) age $"
LIMITS = st.lists(st.integers(1, 99_999), min_size=2, max_size=2, unique=True).map(sorted)


def meant(ends, low, high):
    closed = ends[0].replace("x", "[") + ends[1].replace("x", "]")
    return Band(None if ends[0] == "x" else low, None if ends[1] == "x" else high, closed)


@settings(max_examples=4)
@given(limits=LIMITS, dress=st.sampled_from(["{}", "Size {}", "*{}", "{} (a)"]))
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_wording_of_a_range_reads_back(limits, spelling, dress):
    (low, high), (spell, worth) = limits, spelling
    for ends, forms in WORDINGS.items():
        for form in forms.split("|"):
            label = dress.format(form.format(a=spell(low), b=spell(high)))
            assert band(label) == meant(ends, low * worth, high * worth), label


@given(FORMS, st.lists(st.integers(-99, 99), min_size=2, max_size=2, unique=True).map(sorted))
def test_negatives_and_percentages_read_back(form, limits):
    (ends, form), (low, high) = form, limits
    assert band(form.format(a=low, b=high)) == meant(ends, low, high)
    assert band(form.format(a=f"{low}%", b=f"{high}%")) == meant(ends, low / 100, high / 100)


@given(FORMS, LIMITS, st.sampled_from(["about", "other than", "each additional", "excluding", "nearly"]))
def test_a_word_that_changes_the_meaning_is_never_passed_over(form, limits, word):
    label = form[1].format(a=limits[0], b=limits[1])
    assert band(f"{word} {label}") is band(f"{label} {word}") is None


@given(
    st.lists(
        st.sampled_from(WORDS.split()),
        max_size=7,
    )
)
def test_no_run_of_words_crashes_or_gives_an_empty_range(words):
    for each in bands_together(["First 5", " ".join(words)]):
        assert bool(each.band) != bool(each.fault)
        assert not each.band or each.band.bottom < each.band.top or each.band.holds(each.band.top)


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("$10 - 25K", Band(10_000, 25_000)),
        ("10K - 25", Band(10_000, 25_000)),
        ("500 - 10K", Band(500, 10_000)),
        ("10K - 24,999", Band(10_000, 24_999)),
        ("$750K to $1.5m", Band(750_000, 1_500_000)),
        ("(10%) - (5%)", Band(-0.1, -0.05)),
        ("Age (30-34)", Band(30, 34)),
        ("Under - 30", Band(None, 30, "[)")),
        ("Under age 30", Band(None, 30, "[)")),
        ("$5,000 deductible", Band(5000, 5000)),
        ("2 prior claims", Band(2, 2)),
        ("Loan to value 80-90%", Band(0.8, 0.9)),
        ("0-5 miles from the coast", Band(0, 5)),
        ("$5,000 each claim", Band(5000, 5000)),
        ("Up to $1,000/month", Band(None, 1000)),
        ("All over 50", Band(50, None, "(]")),
        ("65-and-over", Band(65, None)),
        ("3 wrap-up projects", Band(3, 3)),
        ("1 & 2", Band(1, 2)),
        ("Five or more", Band(5, None)),
        ("65 and older", Band(65, None)),
        ("1990 and older", Band(None, 1990)),
        ("[0, 10)", Band(0, 10, "[)")),
    ],
)
def test_labels_that_need_care(label, expected):
    assert band(label) == expected


@pytest.mark.parametrize(
    "label",
    ["65 -", "1 and 5", "Not 50", "50<", "1/2", "1,05", "0-6m", "Under 10 or over 20", "6 months - 17 years"],
)
def test_a_label_with_two_meanings_has_no_band(label):
    assert band(label) is None


@pytest.mark.parametrize(
    "label",
    ["30-34 M", "5-10 (K)", "5-10 (in thousands)", "1990s", "18 years to life", "(1) Duties", "(-) 138.40"],
)
def test_what_follows_a_figure_is_not_dropped_if_it_may_change_it(label):
    assert band(label) is None


def test_a_suffix_is_not_scaled_again_and_gives_way_to_units():
    assert band("$10K - $25K", scale=1000) == band("10 - 25", scale=1000) == Band(10_000, 25_000)
    assert band("0-6m", units={compiled("m"): 1}) == band("0-6M", units={compiled("m"): 1}) == Band(0, 6)


@pytest.mark.parametrize(
    ("labels", "unread"),
    [
        (["Undr 30", "30-39", "40 onwrd"], ["Undr 30", "40 onwrd"]),
        (["Maximum 50", "51-99"], ["Maximum 50"]),
        (["Sailboat 26", "Sailboat 27-40", "50 cats"], []),
        (["3 months", "6 months", "1 year"], ["1 year"]),
        (["100-199", "Except 150", "Except 250"], ["Except 250"]),
        (["Next 10", "Over 10", "Balance"], ["Next 10", "Balance"]),
    ],
)
def test_a_label_must_fit_those_beside_it(labels, unread):
    assert [each.label for each in bands_together(labels) if not each.band] == unread


@given(st.lists(st.integers(1, 999), min_size=1, max_size=5), st.sampled_from(["Balance", "Thereafter"]))
def test_layers_add_up_and_then_read_alone(widths, last):
    labels = [f"{'Next' if at else 'First'} ${width}K" for at, width in enumerate(widths)]
    tops = [*accumulate(1000 * width for width in widths), None]
    expected = [Band(0, tops[0]), *(Band(low, high, "(]") for low, high in pairwise(tops))]
    settled = bands_together([*labels, last])
    assert [each.band for each in settled] == [band(each.label) for each in settled] == expected


def manual_of(tmp_path, keys, page, more=""):
    return read(
        write(tmp_path, manual=f"tables:\n  rates: {{find: {{header: [Rate]}}, keys: {keys}{more}}}"),
        filing(page),
    )


def limits(manual, key="size"):
    return manual.tables["rates"].select(f"{key}_low", f"{key}_high", f"{key}_ends").rows()


def test_layers_start_afresh_under_each_label_of_another_key(tmp_path):
    page = "#Size | Plan | Rate\nFirst 10 | A | 1\nFirst 20 | B | 1\nNext 5 | A | 2\nNext 5 | B | 2"
    manual = manual_of(tmp_path, "{size: {type: band}, plan: {column: Plan}}", page)
    assert limits(manual) == [(0, 10, "[]"), (0, 20, "[]"), (10, 15, "(]"), (20, 25, "(]")]


def test_a_layer_is_not_counted_from_before_a_blank_row(tmp_path):
    page = "#Size | Rate\nFirst 10 | 1\nNext 5 |\nNext 7 | 3"
    manual = manual_of(tmp_path, "{size: {type: band}}", page, ", sparse: true")
    assert [each.printed for each in errors(manual)] == ["Next 7"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("500 | AND OVER", (500, None, "[]")),
        ("500 - | 900", (500, 900, "[]")),
        ("500 | No limit", (500, None, "[]")),
        ("500 | or less", (None, 500, "[]")),
        ("Under | 30", (None, 30, "[)")),
        ("Over | 500", (500, None, "(]")),
        ("Over 500 |", (500, None, "(]")),
        ("-- | 30", (None, 30, "[]")),
        ("Over 10 | Under 20", (10, 20, "()")),
        ("500 | Refer", None),
    ],
)
def test_words_in_two_columns_of_limits_are_read(tmp_path, cells, expected):
    keys = "{size: {column: Min, up_to: Max, type: band}}"
    manual = manual_of(tmp_path, keys, f"#Min | Max | Rate\n1 | 2 | 1\n{cells} | 1")
    assert (limits(manual)[1:], len(errors(manual))) == (([expected], 0) if expected else ([], 1))


def test_an_unclear_label_is_an_error_whose_remedy_works(tmp_path):
    page = "#Size | Rate\nAbout 50 | 1\n51+ | 2"
    (error,) = errors(manual_of(tmp_path, "{size: {type: band}}", page))
    assert (error.page, error.printed) == (1, "About 50")
    assert error.message.endswith("(manual.yaml line 4)")
    assert "'about' may change its meaning" in error.message and "`labels`" in error.message
    manual = manual_of(tmp_path, "{size: {type: band, labels: {0 - 50: About 50}}}", page)
    assert limits(manual) == [(0, 50, "[]"), (51, None, "[]")]


def days(*ends):
    return Band(*(end and (end - date(1970, 1, 1)).days for end in ends))


@settings(max_examples=25)
@given(
    st.lists(st.dates(date(1960, 1, 1), date(2040, 1, 1)), min_size=2, max_size=2).map(sorted),
    st.sampled_from(["{0:%m/%d/%Y}", "{0:%B} {0.day}, {0:%Y}", "{0:%Y-%m-%d}", "{0:%d-%b-%y}"]),
    st.sampled_from([" - ", "-", " through "]),
)
def test_a_period_of_days_reads_back(ends, spelling, between):
    assert period(between.join(map(spelling.format, ends)), "month_first") == days(*ends)


@pytest.mark.parametrize(
    ("label", "first", "last"),
    [
        ("04/01/2017 - 06/30/2017", date(2017, 4, 1), date(2017, 6, 30)),
        ("01/04/2017 - 30/06/2017", date(2017, 4, 1), date(2017, 6, 30)),
        ("April 1 - June 30, 2017", date(2017, 4, 1), date(2017, 6, 30)),
        ("April - June 2017", date(2017, 4, 1), date(2017, 6, 30)),
        ("Q2 2017", date(2017, 4, 1), date(2017, 6, 30)),
        ("Effective on or after July 1, 2017", date(2017, 7, 1), None),
        ("After June 2017", date(2017, 7, 1), None),
        ("Prior to 2017", None, date(2016, 12, 31)),
    ],
)
def test_periods_as_filings_word_them(label, first, last):
    assert period(label) == days(first, last)


def test_the_order_of_day_and_month_is_shown_by_the_table_or_declared(tmp_path):
    assert period("on or after 07/01/2017") is period("February 30, 2017") is period("FY 2017") is None
    assert not any(each.band for each in periods_together(["13/01/2017", "01/13/2017"]))
    page = "#When | Rate\n07/01/2017 and later | 2"
    (error,) = errors(manual_of(tmp_path, "{day: {type: period}}", page))
    assert "`dates: month_first`" in error.message
    shown = manual_of(tmp_path, "{day: {type: period}}", page + "\n04/01/2017 - 06/30/2017 | 1")
    declared = manual_of(tmp_path, "{day: {type: period, dates: day_first}}", page)
    assert (limits(shown, "day")[0][0], limits(declared, "day")[0][0]) == (date(2017, 7, 1), date(2017, 1, 7))


@pytest.mark.parametrize(
    ("labels", "fault"),
    [
        ("0-20, 21, 22, 23, 24+", None),
        ("$0 - $25K, $26K - $50K, Over $50K", None),
        ("2000-2999, Except 2711, 8062-8069, 0100-0199", None),
        ("Up to 50, Up to 100, Over 100", None),
        ("$5000 or less, $10000, $25000, $50000+", None),
        ("50+, 40-49, 30-39, Under 30", None),
        ("0-50, 50-250, 251+", "overlaps"),
        ("0-9, 10-29, 20-39", "overlaps"),
        ("0-19, 20+, 25-29", "overlaps"),
        ("0-49, 60-99, 100+", "leaves a gap"),
        ("Under 30, 31-40, 41+", "leaves a gap"),
        ("Under 30, Over 30", "leaves a gap"),
        (f"0-20, {', '.join(str(age) for age in range(21, 40) if age != 33)}", "leaves a gap"),
        ("0-9, 20-29, 10-19, 30-39, 40+", "out of order"),
    ],
)
def test_bands_are_checked_without_being_declared(tmp_path, labels, fault):
    page = "\n".join(["#Size | Rate", *(f"{label} | 1" for label in labels.split(", "))])
    found = findings(manual_of(tmp_path, "{size: {type: band}}", page))
    assert [(each.severity, fault in each.message) for each in found] == [("warning", True)] * bool(fault)


@pytest.mark.parametrize(
    ("key", "checks", "severities"),
    [("", "", ["warning"] * 2), ("", "bands: size", ["error"]), (", edges: upper", "", [])],
)
def test_a_declared_check_or_edge_overrides(tmp_path, key, checks, severities):
    page = "#Size | Rate\n0-50 | 1\n50-250 | 2\n251-300 | 3\n400+ | 4"
    more = f", checks: [{{{checks}, gaps: true}}]" if checks else ""
    found = findings(manual_of(tmp_path, f"{{size: {{type: band{key}}}}}", page, more))
    assert [each.severity for each in found] == severities


def test_the_columns_under_one_header_are_one_band(tmp_path):
    page = "#Size | Size | Rate\nFirst | $ 10 | 1\nNext | $ 5 | 2\n16 | 20 | 3\n21 | - AND OVER | 4"
    manual = manual_of(tmp_path, "{size: {column: Size, type: band}}", page)
    assert limits(manual) == [(0, 10, "[]"), (10, 15, "(]"), (16, 20, "[]"), (21, None, "[]")]


def test_a_cell_may_list_several_keys(tmp_path):
    page = "#Size | Rate\n5,00,000/-,7,50,000/- and 9 lakhs | 1\n1,2,4 | 2\n10 lakhs and over | 3"
    assert all(
        "`listed: true`" in each.message for each in errors(manual_of(tmp_path, "{size: {type: band}}", page))
    )
    manual = manual_of(tmp_path, "{size: {type: band, listed: true}}", page)
    assert manual.tables["rates"].select("size_low", "value").rows() == [
        *[(500_000, 1), (750_000, 1), (900_000, 1)],
        *[(1, 2), (2, 2), (4, 2), (1_000_000, 3)],
    ]


def test_fees_by_negated_wordings_go_to_the_right_groups(tmp_path):
    folder = write(tmp_path, manual=FEES)
    (folder / "fees.csv").write_text("size,fee\nNot more than 49,900\n50 - 199,700\nNot less than 200,500\n")
    groups = pl.DataFrame({"group_id": [*"ABCDE"], "size": [10, 49, 120, 200, 900]})
    assert ratemill.rate(read_manual(folder), groups).rates["fee"].to_list() == [900, 900, 700, 500, 500]


@pytest.mark.parametrize(
    ("labels", "first", "is_doubted"),
    [
        (["$1 - $25K", "$25,001 - $50K"], Band(1, 25_000), False),
        (["$1 - $25K", "$26 - $50K"], Band(1000, 25_000), False),
        (["$1 - $5M", "Under $1M"], Band(1e6, 5e6), False),
        (["$1 - $5M", "Over $5M"], Band(1e6, 5e6), True),
        (["6M", "7 - 12 months"], Band(6, 6), False),
        (["6M", "12M"], Band(6e6, 6e6), True),
        (["6M", "500K"], Band(6e6, 6e6), False),
        (["0-6m", "7-12m"], Band(0, 6), True),
        (["1m - 5m", "Under 500k"], None, False),
        (["1 Bedroom", "2 - 3"], Band(1, 1), True),
        (["5 late payments"], Band(5, 5), True),
        (["8810 - Clerical Office"], Band(8810, 8810), True),
        (["7000 - 7099 Hotels & Other Lodging"], Band(7000, 7099), True),
        (["Over 5 miles to fire station"], Band(5, None, "(]"), True),
        (["18 years to life"], None, False),
        (["65 - death"], None, False),
        (["5-10 (in thousands)"], None, False),
        (["Ovr 50"], None, False),
    ],
)
def test_a_label_with_two_meanings_is_settled_by_the_others_or_doubted(labels, first, is_doubted):
    settled = bands_together(labels)[0]
    assert (settled.band, bool(settled.doubt)) == (first, is_doubted)


def test_odd_labels_rate_under_one_warning_whose_remedy_works(tmp_path):
    page = "#Size | Rate\n1 Bedroom | 1\n2 half baths | 2"
    manual = manual_of(tmp_path, "{size: {type: band}}", page)
    (warning,) = manual.findings
    assert (warning.severity, limits(manual)) == ("warning", [(1, 1, "[]"), (2, 2, "[]")])
    assert "'1 Bedroom'" in warning.message and "'2 half baths'" in warning.message
    assert not manual_of(tmp_path, "{size: {type: band, pattern: '[0-9]+'}}", page).findings


def test_a_number_key_may_have_a_suffix(tmp_path):
    manual = manual_of(tmp_path, "{size: {type: number}}", "#Size | Rate\n$5K | 1\n5 lakhs | 2")
    assert next(iter(manual.tables.values()))["size"].to_list() == [5000, 500_000]
