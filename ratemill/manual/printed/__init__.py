"""Numbers, bands and periods as filings print them."""

from ratemill.manual.printed.bands import amount, band
from ratemill.manual.printed.figures import NOT_AVAILABLE, last_place, number, plain, same_label
from ratemill.manual.printed.periods import period
from ratemill.manual.printed.ranges import Band, contiguous_bands
from ratemill.manual.printed.together import bands_together, periods_together

__all__ = [
    "NOT_AVAILABLE",
    "Band",
    "amount",
    "band",
    "bands_together",
    "contiguous_bands",
    "last_place",
    "number",
    "period",
    "periods_together",
    "plain",
    "same_label",
]
