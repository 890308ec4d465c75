"""Generated formulas give what DuckDB gives, and the same bits on one row as on many."""

import json
import math
from importlib import import_module
from random import Random

import duckdb
import pytest
from worksheet import generated
from worksheet.toy import Rated, manual, rows_of

from ratemill.worksheet import formula

# Where a formula differs from DuckDB by design, as docs/worksheets.md says, this is its meaning there.
BY_DESIGN = {
    # a remainder follows the division, so that 1 % 0.1 is 0
    "({} % {})": "({0} - {1} * trunc({0} / {1}))",
    # a cast drops the fraction, where DuckDB rounds; a BIGINT has only the digits of a float
    "CAST({} AS INT)": "TRY_CAST(trunc({0}) AS INT)",
    "CAST({} AS BIGINT)": "CASE WHEN abs({0}) < 2 ** 53 THEN trunc({0}) END",
    # a whole number is written without .0
    "CAST({} AS VARCHAR)": "written({0})",
    "({} || {})": "({0} || CASE WHEN typeof({1}) = 'DOUBLE' THEN written({1}) ELSE {1}::TEXT END)",
    # a day is always a thirty-first of a month
    "MONTHS_BETWEEN({}, {})": "(months({0}) - months({1}))",
    # DuckDB stops the query at these; the row alone is rejected
    "SQRT({})": "CASE WHEN {0} < 0 THEN 'nan'::DOUBLE ELSE TRY(sqrt({0})) END",
    "LN({})": "CASE WHEN {0} <= 0 THEN 'nan'::DOUBLE ELSE TRY(ln({0})) END",
    "LOG10({})": "CASE WHEN {0} <= 0 THEN 'nan'::DOUBLE ELSE TRY(log10({0})) END",
    "CAST({} AS DOUBLE)": "TRY_CAST({0} AS DOUBLE)",
    "CAST({} AS DATE)": "TRY_CAST({0} AS DATE)",
}
MACROS = r"""
    CREATE MACRO written(n) AS regexp_replace(regexp_replace(n::TEXT, '\.0$', ''), '^-0$', '0');
    CREATE MACRO months(d) AS year(d) * 12 + month(d) + day(d) / 31;
"""
ARITHMETIC = ("({} + {})", "({} - {})", "({} * {})", "(-{})", "ABS({})", "FLOOR({})", "CEIL({})")
FORMS = [(kind, form) for kind, forms in generated.FORMS.items() for form in dict.fromkeys(forms)]


def sql(term):
    """Every number is a float."""
    operands = [sql(each) for each in term.operands]
    if term.form.startswith(("LEFT", "RIGHT")):
        operands[1] += "::INT"
    text = BY_DESIGN.get(term.form, term.form).format(*operands)
    return f"({generated.CONSTANTS.get(text, text)})::DOUBLE" if term.kind == "number" else text


def rejects(term, values):
    """Whether the row is to be rejected, given DuckDB's value of each part of the formula."""
    value = values[term]
    return (isinstance(value, float) and not math.isfinite(value)) or hides_a_fault(term, values)


def hides_a_fault(term, values):
    form, operands = term.form, term.operands
    if form in ARITHMETIC:  # an infinity shows in the result, unless a blank makes that blank anyway
        return any(hides_a_fault(each, values) for each in operands)
    if form in ("({} / {})", "({} % {})"):
        return hides_a_fault(operands[0], values) or rejects(operands[1], values)
    if form == "CAST({} AS DATE)" and values[term] is None and values[operands[0]] is not None:
        return True
    return any(rejects(each, values) for each in needed(term, values))


def needed(term, values):
    """The operands that the result depends on."""
    form, operands = term.form, term.operands
    if form.startswith("CASE WHEN"):
        tests = operands[:-1:2]
        taken = next((at for at, test in enumerate(tests) if values[test]), None)
        if taken is None:
            return [*tests, *operands[2 * len(tests) :]]
        return [*tests[: taken + 1], operands[2 * taken + 1]]
    if form.startswith("CASE"):
        subject, sought, same, other = operands
        return [
            subject,
            sought,
            same if values[subject] is not None and values[subject] == values[sought] else other,
        ]
    if form.startswith("COALESCE"):
        return operands if values[operands[0]] is None else operands[:1]
    if form in ("({} AND {})", "({} OR {})"):
        settling = [each for each in operands if values[each] is ("OR" in form) and not rejects(each, values)]
        return settling or operands
    return operands


@pytest.fixture(scope="module")
def database():
    with duckdb.connect(config={"threads": 1}) as connection:
        connection.execute(MACROS)
        yield connection


def compare(database, term, rows, monkeypatch, *, alone):
    steps = json.dumps([{"name": "v", "formula": term.text, "optional": True}])
    toy = manual(steps, constants=generated.CONSTANTS)
    parts = [*dict.fromkeys(term.walk())]
    database.register("block", rows_of(toy, "groups", rows))
    found = database.sql(f"SELECT {', '.join(map(sql, parts))} FROM block").fetchall()
    many = Rated(toy, *rows)
    for row, record, value, reason in zip(rows, found, many["v"], many.reasons, strict=True):
        values = dict(zip(parts, record, strict=True))
        assert (reason is not None) == rejects(term, values), (term.text, row, reason)
        if reason is None:  # the two work out a common logarithm in different ways
            near = "LOG10" in term.text and term.kind == "number" and value is not None
            assert value == (pytest.approx(values[term], rel=1e-12) if near else values[term]), (
                term.text,
                row,
            )
    for at in range(alone):
        one = Rated(toy, rows[at])
        assert (one["v"], one.reasons) == ([many["v"][at]], [many.reasons[at]]), (term.text, rows[at])
    with monkeypatch.context() as patch:
        patch.setattr(import_module("ratemill.worksheet.evaluate"), "_STREAMED_ROWS", 0)
        assert Rated(toy, *rows)["v"] == many["v"], term.text


@pytest.mark.parametrize(("kind", "form"), FORMS, ids=[f"{form[0]} {form[1]}" for _, form in FORMS])
def test_a_formula_gives_what_duckdb_gives_on_one_row_and_on_many(kind, form, database, monkeypatch):
    random = Random(str(form))
    term = generated.term(random, kind, form=form)
    compare(database, term, generated.rows(random, 60), monkeypatch, alone=1)


def test_the_generator_writes_every_function():
    random = Random(0)
    texts = [generated.term(random, kind, 1, form=form).text for kind, form in FORMS]
    assert set(formula._FUNCTIONS) <= {type(node) for text in texts for node in formula.parse(text).walk()}
