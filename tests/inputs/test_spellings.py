from datetime import date

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from ratemill import inputs
from ratemill.inputs.dates import dates
from ratemill.inputs.numbers import number
from ratemill.schema import Table, column

quick = settings(derandomize=True, deadline=None, max_examples=25)


@quick
@given(st.lists(st.integers(-(10**13), 10**13), min_size=1))
def test_an_amount_survives_every_spelling(cents):
    amounts = [each / 100 for each in cents]
    for spell in ("{:.2f}".format, "${:,.2f}".format, lambda x: f"({-x:,.2f})" if x < 0 else f"+{x!r}"):
        text = pl.lit(pl.Series(map(spell, amounts)))
        assert pl.select(number(text, "point")).to_series().to_list() == amounts
        swapped = text.str.replace_many({",": ".", ".": ","})
        assert pl.select(number(swapped, "comma")).to_series().to_list() == amounts


@quick
@given(st.lists(st.dates(date(1940, 1, 1), date(2039, 12, 31)), min_size=1))
def test_a_date_survives_every_spelling(days):
    forms = ["%Y-%m-%d", "%Y/%m/%d 00:00:00", "%Y%m%d", "%d/%m/%y", "%d-%b-%y", "%d%b%Y", "%A, %B %d, %Y"]
    texts = [day.strftime(form) for form in forms for day in days]
    texts += [str((day - date(1899, 12, 30)).days) for day in days]
    assert dates(pl.Series(texts), "day_first", 1940).to_list() == days * (len(forms) + 1)


@quick
@given(st.lists(st.text("0123456789.,-/$%() eE٣x", max_size=10), min_size=1))
def test_every_row_is_either_typed_or_rejected(texts):
    settled = inputs.Settings(decimal="point", date_order="month_first", percent_columns=("share",))
    for kind in ("integer", "number", "share", "date", "digits", "flag"):
        table = Table(name="a.b", description="", columns={kind: column(kind, "")})
        rows = inputs.typed(pl.DataFrame({kind: texts}), table, "file", settled)
        assert rows.frame[kind].count() + rows.rejects.height == len(texts)
