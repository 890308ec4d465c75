"""Live worksheets, recalculated by LibreOffice from their formulas alone."""

import shutil
import subprocess
from datetime import date, datetime

import duckdb
import openpyxl
import pytest
from export import live_cases, live_families
from export.live_cases import REJECTED, Case
from worksheet import generated

from ratemill.explain import Published
from ratemill.export import export_workbook
from ratemill.export.formulas import SheetTranslator
from ratemill.export.terms import FormulaParts, Term
from ratemill.worksheet import formula


def lines(*formulas, **options):
    """An optional, numbered step for each formula."""
    return [
        {"name": f"s{line}", "line": str(line), "formula": formula, "optional": True} | options
        for line, formula in enumerate(formulas, 1)
    ]


RATE = {"name": "rate", "line": "9", "lookup": {"table": "rates", "match": {"code": "code"}}}
LOAD = {"load": {"steps": [{"name": "share", "formula": "1 / size"}]}}
EVERY_FORM = [form.format(*"x" * len(kinds)) for forms in generated.FORMS.values() for form, kinds in forms]
LONG = "ab" * 200
GRADED = [{"name": "graded", "line": "1", "lookup": {"table": "graded", "layers": {"size": "x"}}}]
# For each: steps, and then the row at export and each row typed over it, with the lines worked out by hand.
BY_HAND = {
    "layers add up, and are an error at another amount": (GRADED, [({"x": 18}, [7]), ({"x": 31}, None)]),
    "one layer is taken on its part": (GRADED, [({"x": 4}, [2])]),
    "layers of nothing give nothing": (GRADED, [({"x": 0}, [0])]),
    "coalesce keeps every branch": (
        lines("COALESCE(x, y, 7)"),
        [({"x": 1}, [1]), ({"y": 2}, [2]), ({}, [7]), ({"x": 0, "y": 2}, [0])],
    ),
    "a remainder has the sign of the first number": (
        lines("x % y"),
        [
            ({"x": 7, "y": 3}, [1]),
            ({"x": -7, "y": 3}, [-1]),
            ({"x": 7.5, "y": -2}, [1.5]),
            ({"x": 1, "y": 0}, None),
        ],
    ),
    "text is compared and ordered by its letters' case": (
        lines("code = 'a'", "code < 'a'", "code IN ('A', 'a*')", "LEAST(code, 'b')"),
        [({"code": "a"}, [1, 0, 0, "a"]), ({"code": "Z"}, [0, 1, 0, "Z"]), ({"code": "ab"}, [0, 0, 0, "ab"])],
    ),
    "a blank is neither zero nor the empty text": (
        lines("x + 1", "x = 0", "LEAST(x, 5)", "LEFT(code, 0)", "s4 IS NULL"),
        [({"x": 0, "code": "a"}, [1, 1, 0, "", 0]), ({}, [None, None, 5, None, 1])],
    ),
    "a blank that a step needs rejects the row": (
        lines("x + 1", optional=False),
        [({"x": 1}, [2]), ({}, None)],
    ),
    "a step that did not apply at export follows its condition": (
        [
            RATE | {"when": "x = 1"},
            *lines("300", when="x = 2"),
            {"name": "r", "line": "2", "formula": "COALESCE(rate, s1)"},
        ],
        [
            ({"x": 2, "code": "A"}, [None, 300, 300]),
            ({"x": 1, "code": "A"}, [100, None, 100]),
            ({"x": 3, "code": "A"}, None),
        ],
    ),
    "a call follows its condition": (
        [
            {"call": "load", "when": "x > 0", "given": {"size": "4 / x"}, "take": {"got": "share"}},
            *lines("got"),
        ],
        [({"x": 0}, [None]), ({"x": 2}, [0.5])],
    ),
    "a rule rejects the lines above it too": (
        [*lines("2 * x"), {"require": "x < 10", "message": "too large"}],
        [({"x": 1}, [2]), ({"x": 10}, None), ({}, [None])],
    ),
    "a rule on a census row rejects the group": (
        [*lines("x"), {"over": "members", "steps": [{"require": "age < x", "message": "too old"}]}],
        [({"x": 65}, [65]), ({"x": 40}, None)],
    ),
    "a changed key gives no stale rate": ([RATE], [({"code": "A"}, [100]), ({"code": "Q"}, None)]),
    "a roll-up totals conditions, and follows its own": (
        [
            {
                "over": "members",
                "when": "y > 0",
                "sum": {"old": "age > x"},
                "min": {"next": "NULLIF(age, x)"},
            },
            *lines("old", "next"),
        ],
        [({"x": 30, "y": 1}, [1, 45.5]), ({"x": 1, "y": 1}, [2, 30]), ({"x": 1, "y": 0}, [None, None])],
    ),
    "a blank does not hide a division by zero": (
        lines("1 / x > y", "x <> 0 AND 1 / x > 0"),
        [({"x": 1}, [None, 1]), ({"x": 0}, None)],
    ),
    "what the engine rates at export is shown": (lines("COALESCE(1 / x + y, 5)"), [({"x": 0}, [5])]),
    "float noise falls as in the engine": (
        lines("x + y > 0.3", "FLOOR(z * 100)"),
        [({"x": 0.1, "y": 0.2, "z": 1.15}, [1, 114]), ({"x": 0.15, "y": 0.15, "z": 1.25}, [0, 125])],
    ),
    "numbers and dates join text as in the engine": (
        lines("'x' || x", "CAST(code AS DATE)", "CAST(day AS TEXT)"),
        [
            ({"x": 2.5}, ["x2.5", None, None]),
            ({"x": 3, "code": "2013-07-04", "day": date(2013, 1, 2)}, ["x3", date(2013, 7, 4), "2013-01-02"]),
            ({"code": "2013-02-30"}, None),
        ],
    ),
    "long formulas and texts are split": (
        lines(
            "CASE " + " ".join(f"WHEN x = {each} THEN y + {each}" for each in range(70)) + " END",
            f"LENGTH(code || '{LONG}')",
            "x IN (" + ", ".join(map(str, range(60))) + ")",
        ),
        [({"x": 1, "y": 1, "code": "a"}, [2, 401, 1]), ({"x": 69, "y": 0.5}, [69.5, None, 0])],
    ),
}
FORMULAS = [
    "-x * 2 + POWER(-x, 2) - x / 4 - (x - 1) + 7 % x",
    "COALESCE(y, y + 1, x) + LEAST(y, x, 9) + GREATEST(x, -1)",
    "CASE WHEN y > 1 THEN 1 WHEN NOT y > 1 THEN 2 WHEN y IS NULL AND x BETWEEN 1 AND 3 THEN 3 END",
    "CASE code WHEN 'x' THEN 1 ELSE NULLIF(x, 2.5) END",
    "(y > 1 OR x > 1) AND NOT (y > 1 AND x > 9) AND x IN (1, 2.5)",
    "y > 1 OR x > 9",
    "LEFT(code, 2) || RIGHT(UPPER(code), 1) || SUBSTRING(code, 2, 2)",
    "CEIL(-x) + FLOOR(-x) + ABS(-x) + SIGN(x) + SQRT(x) + LN(EXP(x)) + LOG10(x)",
    "LENGTH(code) + CAST(x AS BIGINT)",
    "MONTHS_BETWEEN(day, other_day) + YEAR(day) + MONTH(day) + DAY(other_day)",
]
VALUES = {"x": 2.5, "code": 'a"bc', "day": date(2013, 3, 31), "other_day": date(2012, 2, 29)}
DECLARED = {
    "x": {"type": "integer", "minimum": 0, "default": 5},
    "code": {"type": "code", "values": {"A": [], "B": []}},
    "day": {"type": "date", "optional": True},
}
# What is typed over a row of 1 and A, and the lines `x` and `code` that follow.
TYPED = [
    ({"x": None, "code": "b"}, {"1": 5, "2": "B"}),
    *((typed, REJECTED) for typed in ({"x": -1}, {"x": 1.5}, {"x": "ten"}, {"code": "C"}, {"day": "soon"})),
]


def recalculated(books, folder):
    """openpyxl drops the values that are stored beside formulas, so LibreOffice must compute each."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    for name, book in books.items():
        book.save(folder / name)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done", *books]
    subprocess.run(command, check=True, capture_output=True, cwd=folder)
    return [openpyxl.load_workbook(folder / "done" / name, data_only=True) for name in books]


@pytest.fixture(scope="module")
def made_up(tmp_path_factory):
    """The cases worked by hand, those that are generated, and the workbook of them all."""
    by_hand = {name: Case(steps, [row for row, _ in rows], LOAD) for name, (steps, rows) in BY_HAND.items()}
    rows = [{"x": 1, "code": "A"} | typed for typed, _ in [({}, None), *TYPED]]
    by_hand["typed"] = Case(lines("x", "code"), rows, columns=DECLARED)
    by_hand["formulas"] = Case(lines(*FORMULAS), [{"x": 1, "y": 2}, VALUES])
    cases = live_cases.generated_cases(seed=1, count=12, changes=2)
    path = tmp_path_factory.mktemp("made-up") / "export.xlsx"
    return by_hand, cases, live_cases.changed_book([*by_hand.values(), *cases], path)


@pytest.fixture(scope="module")
def books(sample_out, made_up, tmp_path_factory):
    """A row of every worksheet, as exported and as recalculated. Jones is there with changed inputs.

    The third and fourth are the made-up workbooks, recalculated by the same start of LibreOffice.
    """
    folder = tmp_path_factory.mktemp("live")
    with duckdb.connect(sample_out / "warehouse.duckdb", read_only=True) as db:
        run = Published(db)
        explanations = run.explain("JONES-MGU", "specific") * 2
        for _, worksheet, table, key in run.rated():
            explanations += run.explain(db.sql(f"SELECT max({key}) FROM {table}").fetchall()[0][0], worksheet)
        assert [each.disagreements for each in explanations if each.disagreements] == []
        export_workbook(db, {}, explanations, folder / "export.xlsx")
    book = openpyxl.load_workbook(folder / "export.xlsx")
    live_cases.type_in(book["JONES-MGU specific"], {"net_to_underwriter": 1, "retention": 0.325})
    live_cases.type_in(book["JONES-MGU specific (2)"], {"deductible": 75_000})
    assert [*live_cases.beyond_excel(book)] == []
    others = {"made-up.xlsx": made_up[2], "families.xlsx": live_families.changed_book(folder)}
    computed = recalculated({"sample.xlsx": book} | others, folder)
    return openpyxl.load_workbook(folder / "export.xlsx", data_only=True), *computed


def shown_columns(sheet):
    """Those after them are hidden. They hold parts of formulas, for which no value is stored."""
    return min((each.min - 1 for each in sheet.column_dimensions.values() if each.hidden), default=None)


def same(first, second):
    if isinstance(first, int | float) and isinstance(second, int | float):
        return first == pytest.approx(second, rel=1e-11, abs=1e-9)
    return (first or None) == (second or None) or (isinstance(first, datetime) and first == second)


@pytest.mark.slow
def test_every_worksheet_recalculates_to_what_was_published(books):
    exported, computed, *_ = books
    names = [name for name in exported.sheetnames if not name.startswith("JONES-MGU")]
    assert len(names) > 10
    differences = [
        (name, cell.coordinate, cell.value, computed[name][cell.coordinate].value)
        for name in names
        for row in exported[name].iter_rows(max_col=shown_columns(exported[name]))
        for cell in row
        if not same(cell.value, computed[name][cell.coordinate].value)
    ]
    assert differences == []


def gross(sheet):
    return [row[3] for row in sheet.iter_rows(values_only=True) if row[0] == "29"]


@pytest.mark.slow
def test_changing_the_retention_gives_the_filings_direct_writer_rates(books):
    assert gross(books[1]["JONES-MGU specific"]) == [150.30, 307.41]


@pytest.mark.slow
def test_changing_a_lookups_key_gives_no_premium_rather_than_a_stale_one(books):
    assert gross(books[1]["JONES-MGU specific (2)"]) == ["#N/A", "#N/A"]


@pytest.mark.slow
@pytest.mark.parametrize("claim", BY_HAND)
def test_a_changed_sheet_gives_the_figures_worked_by_hand(books, made_up, claim):
    case = made_up[0][claim]
    for shown, engine, (row, expected) in zip(
        case.shown(books[2]), case.engine(), BY_HAND[claim][1], strict=True
    ):
        expected = REJECTED if expected is None else dict(zip(engine, expected, strict=True))
        assert live_cases.same(engine, expected), row
        assert live_cases.same(shown, expected), row


@pytest.mark.slow
def test_formulas_mean_in_a_spreadsheet_what_they_mean_in_the_engine(books, made_up):
    case = made_up[0]["formulas"]
    for shown, engine in zip(case.shown(books[2]), case.engine(), strict=True):
        assert engine != REJECTED
        assert live_cases.same(shown, engine)


@pytest.mark.slow
def test_an_input_is_read_as_its_column_declares(books, made_up):
    assert made_up[0]["typed"].shown(books[2])[1:] == [expected for _, expected in TYPED]


@pytest.mark.slow
def test_a_generated_sheet_gives_the_engines_figures_or_after_a_change_only_errors(books, made_up):
    followed = []
    for case in made_up[1]:
        (shown, engine), *changed = zip(case.shown(books[2]), case.engine(), strict=True)
        assert live_cases.same(shown, engine), (case.steps, case.rows[0])
        for row, (shown, engine) in zip(case.rows[1:], changed, strict=True):
            assert shown == REJECTED or live_cases.same(shown, engine), (case.steps, row)
            followed += [shown != REJECTED] * (engine != REJECTED)
    assert sum(followed) > 0.7 * len(followed)


@pytest.mark.slow
@pytest.mark.parametrize("change", live_families.CHANGES)
def test_a_familys_premium_follows_a_change_unless_it_could_move_a_rank_or_key(books, change):
    assert live_cases.same(live_families.premium(books[3], change), live_families.CHANGES[change][-1])


@pytest.mark.slow
def test_no_formula_is_beyond_excels_limits(made_up):
    assert [*live_cases.beyond_excel(made_up[2])] == []


def test_every_function_of_the_language_has_a_spreadsheet_form():
    functions = {type(node) for text in EVERY_FORM for node in formula.parse(text).walk()}
    assert set(formula._FUNCTIONS) <= functions
    translator = SheetTranslator(FormulaParts(lambda _: "$Z1"), lambda _: Term("A1", "null"), lambda: None)
    assert all(translator.translate(text).value for text in EVERY_FORM)
