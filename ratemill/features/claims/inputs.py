"""The files of `claims/`. Their other names are those of the Tuva Project's input layer."""

from ratemill.columns import SEXES
from ratemill.schema import Table, column

_MEMBER = column("text", "The member.")
_PERSON = ("person_id", "patient_id")
_LARGEST = 1e11

ENROLLMENT = Table(
    name="claims.enrollment",
    description="Each member's spans of cover in a group.",
    id="member_id",
    has_totals=True,
    any_spelling=("subscriber_id",),
    columns={
        "member_id": _MEMBER,
        "group_id": column("text", "The group."),
        "start_date": column("date", "First day of cover."),
        "end_date": column("date", "Last day of cover; blank while it lasts.", optional=True),
        "subscriber_id": column("text", "The subscriber through whom the member is covered.", optional=True),
        "relationship": column("code", "To the subscriber: self, spouse or child.", optional=True),
        "birth_date": column("date", "Date of birth.", optional=True),
        "sex": column(
            "code", "M, F or U.", optional=True, values=SEXES | {"U": ("unknown", "other", "X", "N/A")}
        ),
    },
    other_names={
        "member_id": _PERSON,
        "group_id": ("payer",),
        "start_date": ("enrollment_start_date",),
        "end_date": ("enrollment_end_date",),
        "relationship": ("subscriber_relation",),
        "sex": ("gender",),
    },
)
ENROLLMENT_STEMS = ("enrollment", "eligibility")

LINES = Table(
    name="claims.lines",
    description="Each payment, reversal or adjustment on a line of a claim.",
    id="claim_id",
    has_totals=True,  # a reversal and its repayment make sums by chance
    any_spelling=("claim_id", "member_id", "line_number", "diagnosis"),
    columns={
        "claim_id": column("text", "The claim.", private=True),
        "member_id": _MEMBER,
        "incurred_date": column("date", "The day of service."),
        "paid_date": column("date", "The day of payment.", blank=True),
        "paid": column(
            "number", "The amount paid; negative for a reversal.", minimum=-_LARGEST, maximum=_LARGEST
        ),
        "line_number": column("text", "The line within its claim.", optional=True),
        "group_id": column("text", "The group, as the line states it.", optional=True),
        "allowed": column("number", "The allowed amount.", optional=True),
        "category": column("text", "The kind of service, such as inpatient or pharmacy.", optional=True),
        "diagnosis": column("text", "The main diagnosis.", optional=True),
    },
    other_names={
        "member_id": _PERSON,
        "incurred_date": ("claim_start_date", "claim_line_start_date", "dispensing_date"),
        "paid": ("paid_amount",),
        "line_number": ("claim_line_number",),
        "allowed": ("allowed_amount",),
        "category": ("claim_type",),
        "diagnosis": ("diagnosis_code_1",),
    },
)
LINE_STEMS = ("lines", "medical_claim", "pharmacy_claim")

PREMIUMS = Table(
    name="claims.premiums",
    description="The premium that each group earned in each month. Rows of one group and month are added.",
    id="group_id",
    any_spelling=("month",),
    columns={
        "group_id": column("text", "The group."),
        "month": column("text", "The month, such as 2024-03 or any date in it."),
        "premium": column("number", "The month's premium.", minimum=-_LARGEST, maximum=_LARGEST),
    },
)
