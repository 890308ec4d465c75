import pytest
from manual.made_up import filing, findings, read, write

from ratemill.errors import ManualError

MANUAL = "tables:\n  rates: {find: {header: [Age]}, keys: {sex: {from: header}, age: {type: number}}}"


def corrected(folder, erratum, rows):
    write(folder, manual=MANUAL, errata=f"errata:\n  - {{table: rates, reason: Misprint, {erratum}}}")
    return read(folder, filing(f"#Age | M | F\n{rows}"))


def values(manual):
    return manual.tables["rates"].select("age", "value").rows()


@pytest.mark.parametrize("text", ["15.0", "l.5", ""])
def test_an_erratum_corrects_a_value_and_keeps_the_print(tmp_path, text):
    manual = corrected(
        tmp_path, f"keys: {{age: 1, sex: m}}, printed: '{text}', value: 1.5", f"1 | {text} | 2"
    )
    assert manual.cells.select("printed", "value", "erratum").row(0) == (text, 1.5, "Misprint")
    assert not findings(manual)


def test_a_stale_erratum_is_a_finding_and_is_not_applied(tmp_path):
    manual = corrected(tmp_path, "keys: {age: 1, sex: M}, printed: '15.0', value: 1.5", "1 | 1.6 | 2")
    (found,) = findings(manual)
    assert values(manual) == [(1, 1.6), (1, 2)]
    assert "stale" in found.message and "now prints '1.6'" in found.message


def test_an_erratum_that_fits_two_cells_is_an_error_and_is_not_applied(tmp_path):
    manual = corrected(tmp_path, "keys: {age: 1}, printed: '2', value: 3", "1 | 2 | 2")
    assert values(manual) == [(1, 2), (1, 2)]
    assert [each.severity for each in findings(manual)] == ["error"]


@pytest.mark.parametrize("key", ["68", "S8"])
def test_a_misprinted_key_is_corrected_for_its_whole_row_alone(tmp_path, key):
    manual = corrected(
        tmp_path, f"keys: {{age: {key}}}, printed: '1', rekey: {{age: 58}}", f"{key} | 1 | 2\n68 | 3 | 4"
    )
    assert values(manual) == [(58, 1), (58, 2), (68, 3), (68, 4)]
    assert not findings(manual)


def test_a_dropped_row_rates_nothing_but_stays_among_the_cells(tmp_path):
    erratum = "keys: {age: 1}, printed: ['8', '9'], drop: true"
    manual = corrected(tmp_path, erratum, "1 | 1 | 2\n1 | 8 | 9")
    assert values(manual) == [(1, 1), (1, 2)]
    assert manual.cells.filter(erratum="Misprint").select("printed", "value").rows() == [
        ("8", None),
        ("9", None),
    ]
    assert len(values(corrected(tmp_path, erratum, "1 | 1 | 2\n1 | 8 | 7"))) == 4


@pytest.mark.parametrize(
    ("erratum", "words"),
    [
        ("keys: {agee: 1}, printed: '1', value: 2", "did you mean 'age'"),
        ("printed: 1.50, value: 2", "in quotes"),
        ("printed: '1'", "exactly one of"),
        ("printed: '1', rekey: {age: old}", "'old' is not a number"),
    ],
)
def test_a_mistake_in_an_erratum_names_its_line(tmp_path, erratum, words):
    with pytest.raises(ManualError, match=f"errata.yaml line 2: .*{words}"):
        corrected(tmp_path, erratum, "1 | 1 | 2")
