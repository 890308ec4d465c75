"""The results of checking financial statements."""

from ratemill.columns import figure
from ratemill.features.statements.inputs import LINE_COLUMNS, LINES, PERIOD
from ratemill.schema import Table, column

RESULTS = Table(
    name="statements.results",
    description="Each line with its ratio to premium and its growth.",
    key=(*PERIOD, "line"),
    columns={
        **LINE_COLUMNS,
        "position": column("integer", "The line's place in its statement."),
        "ratio_to_premium": figure("Blank where the statement has no premium line."),
        "stated_ratio": LINES.columns["stated_ratio"],
        "growth": figure("Change on the year before, where that was above zero."),
    },
)

FOOTINGS = Table(
    name="statements.footings",
    description="Each total beside the sum that it should equal.",
    key=(*PERIOD, "line", "equals"),
    columns={
        **LINE_COLUMNS,
        "equals": column("text", "The sum."),
        "computed": figure("Its value; blank if the statement lacks one of its lines."),
        "difference": figure("The amount less that value."),
        "passed": column("flag", "Whether the two agree."),
    },
)
