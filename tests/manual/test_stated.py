"""Figures that a line of text states. All is made up."""

import pytest
from manual.made_up import errors, filing, read, write

from ratemill.errors import ManualError


def fee(folder, *pages, pattern=r"fee (?:is )?\$([\d,]+)", more=""):
    text = f"tables:\n  fee:\n    find: {{text: '{pattern}'}}\n    {more}"
    return read(write(folder, manual=text), filing(*pages))


@pytest.mark.parametrize("page", ["The fee is $1,600.", "The fee is\n$1,600 a year", "Stamp|$5\nFee|$1,600"])
def test_a_stated_figure_is_a_cell_with_its_page(tmp_path, page):
    found = fee(tmp_path, "Rules", page)
    assert (found.tables["fee"].select("value", "page").rows(), errors(found)) == ([(1600, 2)], [])


def test_figures_that_differ_need_a_key(tmp_path):
    pages = "Plan A\nFee $10", "Plan B\nFee $20"
    assert errors(fee(tmp_path, *pages))
    found = fee(tmp_path, *pages, more="keys: {plan: {from: page, pattern: 'Plan (.)'}}")
    assert (found.tables["fee"].select("plan", "value").rows(), errors(found)) == ([("A", 10), ("B", 20)], [])


@pytest.mark.parametrize(
    ("page", "says"),
    [
        ("Fee $1,600", "only part"),
        ("Fee $16.50", "only part"),
        ("Fee $2 million", "only part"),
        ("Free", "no text"),
    ],
)
def test_part_of_a_figure_or_none_is_an_error(tmp_path, page, says):
    with pytest.raises(ManualError, match=f"line 5: .*{says}"):
        fee(tmp_path, page, pattern=r"Fee \$(\d+)")
