"""The tables of the `reserving` schema."""

from ratemill.schema import Column, Table, column


def _number(description: str) -> Column:
    return column("number", description, optional=True)


_TRIANGLE = {"triangle": column("text", "The triangle's name.")}
_METHOD = _TRIANGLE | {"method": column("text", "The method's name in settings.yaml, or chain_ladder.")}
_ORIGIN = {"origin": column("text", "The origin period, as the input spells it.")}
_START = {"origin_start": column("date", "The origin's first day. Null if origins are only numbered.")}
_AGE = {"development": column("integer", "Months from the origin's start to the valuation.")}
_VALUED = {"valuation_date": column("date", "The date at which paid is valued.", optional=True)}
_RESERVE = {
    "paid": _number("Paid to date."),
    "ultimate": _number("Estimated ultimate. Null if it cannot be estimated: see audit.findings."),
    "unpaid": _number("Ultimate less paid."),
    "std_error": _number(
        "Mack's standard error of unpaid, for development methods with no selected factors."
    ),
    "unpaid_incurred": _number("Unpaid without the part of the latest origin period that is still to come."),
}

ULTIMATES = Table(
    name="reserving.ultimates",
    description="Each origin's ultimate and unpaid, by each method.",
    columns=_METHOD
    | _ORIGIN
    | _RESERVE
    | _START
    | _AGE
    | {
        "to_ultimate": _number("The factor from this age to ultimate."),
        "exposure": _number("The origin's exposure."),
        "expected_ratio": _number("Expected ultimate per unit of exposure, where the method uses one."),
    },
)

TOTALS = Table(
    name="reserving.totals",
    description="Each triangle's totals by each method. A total is null if any origin's figure is.",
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
    columns=_TRIANGLE
    | _ORIGIN
    | _START
    | _AGE
    | _VALUED
    | {
        "paid": _number("Cumulative paid."),
        "link_ratio": _number("Paid over the origin's paid at its previous age."),
        "reported_count": _number("Cumulative claims reported."),
        "closed_count": _number("Cumulative claims closed."),
        "exposure": _number("The origin's exposure."),
    },
)

FACTORS = Table(
    name="reserving.factors",
    description="Each method's age-to-age factors. A triangle's last age holds the tail.",
    columns=_METHOD
    | _AGE
    | {
        "next_development": column("integer", "The age developed to. Null for the tail."),
        "factor": _number("The age-to-age factor."),
        "basis": column("code", "average, selected, implied (by a projection), tail or not estimable."),
        "observations": column("integer", "How many origins the average rests on.", optional=True),
        "to_ultimate": _number("The factor from this age to ultimate."),
        "sigma": _number("Mack's sigma."),
    },
)

IBNR = Table(
    name="reserving.ibnr",
    description="Health IBNR and cost per member per month (PMPM), by month incurred.",
    columns=_METHOD
    | _ORIGIN
    | _START
    | {
        "members": _number("Member months."),
        "paid": _number("Incurred in the month, and paid to date."),
        "completion_factor": _number("The share of incurred claims that is paid."),
        "completed": _number("Paid over the completion factor."),
        "completed_pmpm": _number("Completed claims per member."),
        "trended_pmpm": _number("The base months' PMPM, trended to this month."),
        "overridden": column("flag", "Whether the trended PMPM is used."),
        "incurred": _number("The estimate of incurred claims."),
        "pmpm": _number("Incurred claims per member."),
        "ibnr": _number("Incurred less paid."),
    },
)

OPEN_CLAIMS = Table(
    name="reserving.open_claims",
    description="The open-claim projection, cell by cell. A period is the one that ends at the cell.",
    columns=_METHOD
    | _ORIGIN
    | _START
    | _AGE
    | {
        "projected": column("flag", "Whether the cell is in the future."),
        "reported_count": _number("Cumulative claims reported."),
        "closed_count": _number("Cumulative claims closed."),
        "closure_ratio": _number("Closed over reported."),
        "open_count": _number("Reported less closed."),
        "average_open": _number("The mean of the period's opening and closing open counts."),
        "average_payment": _number("The period's payment per open claim, in the unit of paid."),
        "payment": _number("Paid in the period."),
        "paid": _number("Cumulative paid, before any tail."),
        "link_ratio": _number("Paid over the origin's paid at its previous age."),
    },
)

MONITORING = Table(
    name="reserving.monitoring",
    description="Actual against expected, part of the way through an open-claim projection's first period.",
    columns=_METHOD
    | _ORIGIN
    | _START
    | {
        "date": column("date", "The date of the actual figures."),
        "elapsed": _number("The share of the period gone by."),
        "opening_open": _number("Claims open on the latest diagonal."),
        "expected_open": _number("Claims projected to be open at the period's end."),
        "actual_open": _number("Claims open on the date."),
        "open_progress": _number("How far the open count has moved toward the projected one."),
        "expected_payment": _number("The whole period's projected payment."),
        "actual_payment": _number("Paid so far in the period."),
        "expected_average": _number("The whole period's projected payment per open claim."),
        "actual_average": _number("Paid so far, per claim open on average so far."),
        "average_ratio": _number("Actual over expected average payment. Compare it with elapsed."),
    },
)

CLAIM_SPEED = Table(
    name="reserving.claim_speed",
    description="Claim inventory and processing speed, by month.",
    columns=_TRIANGLE
    | {
        "month_start": column("date", "The month's first day."),
        "claims_received": _number("Claims received."),
        "claims_paid": _number("Claims paid."),
        "inventory": _number("Claims received and unpaid at the month's end."),
        "inventory_days": _number("The inventory in days of the last twelve months' receipts."),
        "inventory_days_change": _number("Its recent average over that of the months before, less one."),
        "days_to_process": _number("Average days to process a claim."),
        "days_to_process_change": _number("Its recent average over that of the months before, less one."),
    },
)

BACKTEST = Table(
    name="reserving.backtest",
    description="Payments on the latest diagonals, against what each method expects without those diagonals.",
    columns=_METHOD
    | {"held_out": column("integer", "How many diagonals were held out.")}
    | _ORIGIN
    | _START
    | {
        "actual": _number("Paid on those diagonals."),
        "expected": _number("What the method expected."),
        "error": _number("Expected less actual."),
    },
)

DETAILS = {"ibnr": IBNR, "open_claims": OPEN_CLAIMS}
