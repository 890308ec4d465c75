"""The tables of the `reserving` schema."""

from ratemill.columns import figure
from ratemill.schema import Table, column

_TRIANGLE = {"triangle": column("text", "The triangle's name.")}
_METHOD = _TRIANGLE | {"method": column("text", "The method's name in settings.yaml, or chain_ladder.")}
_ORIGIN = {"origin": column("text", "The origin period, as the input spells it.")}
_START = {"origin_start": column("date", "The origin's first day. Null if origins are only numbered.")}
_AGE = {"development": column("integer", "Months from the origin's start to the valuation.")}
_VALUED = {"valuation_date": column("date", "The date at which paid is valued.", optional=True)}
_RESERVE = {
    "paid": figure("Paid to date."),
    "ultimate": figure("Estimated ultimate. Null if it cannot be estimated: see audit.findings."),
    "unpaid": figure("Ultimate less paid."),
    "std_error": figure("Mack's standard error of unpaid, for development methods with no selected factors."),
    "unpaid_incurred": figure("Unpaid without the part of the latest origin period that is still to come."),
}

ULTIMATES = Table(
    name="reserving.ultimates",
    description="Each origin's ultimate and unpaid, by each method.",
    key=("triangle", "method", "origin"),
    columns=_METHOD
    | _ORIGIN
    | _RESERVE
    | _START
    | _AGE
    | {
        "to_ultimate": figure("The factor from this age to ultimate."),
        "exposure": figure("The origin's exposure."),
        "expected_ratio": figure("Expected ultimate per unit of exposure, where the method uses one."),
    },
)

TOTALS = Table(
    name="reserving.totals",
    description="Each triangle's totals by each method. A total is null if any origin's figure is.",
    key=("triangle", "method"),
    columns=_METHOD
    | _RESERVE
    | _VALUED
    | {
        "kind": column("code", "development, bornhuetter_ferguson, cape_cod, completion or open_claims."),
        "status": column("code", "ok; warning (see audit.findings); or withheld, for want of sound data."),
    },
)

CELLS = Table(
    name="reserving.cells",
    description="The triangles as they were reserved: cumulative, and at their stated grain.",
    key=("triangle", "origin", "development"),
    columns=_TRIANGLE
    | _ORIGIN
    | _START
    | _AGE
    | _VALUED
    | {
        "paid": figure("Cumulative paid."),
        "link_ratio": figure("Paid over the origin's paid at its previous age."),
        "reported_count": figure("Cumulative claims reported."),
        "closed_count": figure("Cumulative claims closed."),
        "exposure": figure("The origin's exposure."),
    },
)

FACTORS = Table(
    name="reserving.factors",
    description="Each method's age-to-age factors. A triangle's last age holds the tail.",
    key=("triangle", "method", "development"),
    columns=_METHOD
    | _AGE
    | {
        "next_development": column("integer", "The age developed to. Null for the tail."),
        "factor": figure("The age-to-age factor."),
        "basis": column("code", "average, selected, implied (by a projection), tail or not estimable."),
        "observations": column("integer", "How many origins the average rests on.", optional=True),
        "to_ultimate": figure("The factor from this age to ultimate."),
        "sigma": figure("Mack's sigma."),
    },
)

IBNR = Table(
    name="reserving.ibnr",
    description="Health IBNR and cost per member per month (PMPM), by month incurred.",
    key=("triangle", "method", "origin"),
    columns=_METHOD
    | _ORIGIN
    | _START
    | {
        "members": figure("Member months."),
        "paid": figure("Incurred in the month, and paid to date."),
        "completion_factor": figure("The share of incurred claims that is paid."),
        "completed": figure("Paid over the completion factor."),
        "completed_pmpm": figure("Completed claims per member."),
        "trended_pmpm": figure("The base months' PMPM, trended to this month."),
        "overridden": column("flag", "Whether the trended PMPM is used."),
        "incurred": figure("The estimate of incurred claims."),
        "pmpm": figure("Incurred claims per member."),
        "ibnr": figure("Incurred less paid."),
    },
)

OPEN_CLAIMS = Table(
    name="reserving.open_claims",
    description="The open-claim projection, cell by cell. A period is the one that ends at the cell.",
    key=("triangle", "method", "origin", "development"),
    columns=_METHOD
    | _ORIGIN
    | _START
    | _AGE
    | {
        "projected": column("flag", "Whether the cell is in the future."),
        "reported_count": figure("Cumulative claims reported."),
        "closed_count": figure("Cumulative claims closed."),
        "closure_ratio": figure("Closed over reported."),
        "open_count": figure("Reported less closed."),
        "average_open": figure("The mean of the period's opening and closing open counts."),
        "average_payment": figure("The period's payment per open claim, in the unit of paid."),
        "payment": figure("Paid in the period."),
        "paid": figure("Cumulative paid, before any tail."),
        "link_ratio": figure("Paid over the origin's paid at its previous age."),
    },
)

MONITORING = Table(
    name="reserving.monitoring",
    description="Actual against expected, part of the way through an open-claim projection's first period.",
    key=("triangle", "method", "origin", "date"),
    columns=_METHOD
    | _ORIGIN
    | _START
    | {
        "date": column("date", "The date of the actual figures."),
        "elapsed": figure("The share of the period gone by."),
        "opening_open": figure("Claims open on the latest diagonal."),
        "expected_open": figure("Claims projected to be open at the period's end."),
        "actual_open": figure("Claims open on the date."),
        "open_progress": figure("How far the open count has moved toward the projected one."),
        "expected_payment": figure("The whole period's projected payment."),
        "actual_payment": figure("Paid so far in the period."),
        "expected_average": figure("The whole period's projected payment per open claim."),
        "actual_average": figure("Paid so far, per claim open on average so far."),
        "average_ratio": figure("Actual over expected average payment. Compare it with elapsed."),
    },
)

CLAIM_SPEED = Table(
    name="reserving.claim_speed",
    description="Claim inventory and processing speed, by month.",
    key=("triangle", "month_start"),
    columns=_TRIANGLE
    | {
        "month_start": column("date", "The month's first day."),
        "claims_received": figure("Claims received."),
        "claims_paid": figure("Claims paid."),
        "inventory": figure("Claims received and unpaid at the month's end."),
        "inventory_days": figure("The inventory in days of the last twelve months' receipts."),
        "inventory_days_change": figure("Its recent average over that of the months before, less one."),
        "days_to_process": figure("Average days to process a claim."),
        "days_to_process_change": figure("Its recent average over that of the months before, less one."),
    },
)

BACKTEST = Table(
    name="reserving.backtest",
    description="Payments on the latest diagonals, against what each method expects without those diagonals.",
    key=("triangle", "method", "held_out", "origin"),
    columns=_METHOD
    | {"held_out": column("integer", "How many diagonals were held out.")}
    | _ORIGIN
    | _START
    | {
        "actual": figure("Paid on those diagonals."),
        "expected": figure("What the method expected."),
        "error": figure("Expected less actual."),
    },
)

RESULTS = (ULTIMATES, TOTALS, CELLS, FACTORS, IBNR, OPEN_CLAIMS, MONITORING, CLAIM_SPEED, BACKTEST)
