"""The source that a live worksheet and `explain` state for a value. The tables are made up."""

import polars as pl
import pytest

from ratemill.explain.wording import source
from ratemill.manual import Manual, ManualSpec


@pytest.mark.parametrize(
    ("table", "printed", "value", "erratum", "stated"),
    [
        ({}, "27.5%", 0.275, None, "27.5% on page 7"),
        ({"file": "a.csv"}, "100", 100.0, None, "100 in a.csv"),
        (
            {"value": {"scale": 1.05}},
            "100",
            105.0,
            None,
            "100 on page 7, times the table's scale of 1.05 gives 105",
        ),
        ({"value": {"type": "percent"}}, "98", 0.98, None, "98 on page 7, read as 0.98"),
        ({"value": {"scale": 2, "labels": {1: "Base"}}}, "Base", 1.0, None, "Base on page 7, read as 1"),
        (
            {"value": {"scale": 2}},
            "10",
            3.0,
            "Misprint.",
            "10 on page 7, corrected to 3 (erratum: Misprint.)",
        ),
        (
            {"value": {"type": "text"}},
            "8",
            "B",
            "Misprint.",
            "8 on page 7, corrected to B (erratum: Misprint.)",
        ),
        ({}, "10", 10.0, "Wrong age.", "10 on page 7 (erratum: Wrong age.)"),
    ],
)
def test_a_source_shows_all_that_stands_between_the_print_and_the_value(
    table, printed, value, erratum, stated
):
    spec = ManualSpec.model_validate({"name": "Toy", "line": "toy", "tables": {"rates": table}})
    page = None if "file" in table else 7
    cell = {"cell": 3, "page": page, "ocr": False, "printed": printed, "value": value, "erratum": erratum}
    assert source(Manual("toy", spec, {"rates": pl.DataFrame([cell])}), "rates", 3) == stated
