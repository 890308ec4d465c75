from ratemill.schema import Table, column

VISITS = Table(
    name="wellness.visits",
    description="One row for each visit.",
    id="patient",
    columns={
        "patient": column("text", "Who came.", private=True),
        "group_id": column("text", "Their group."),
        "visit_date": column("date", "The day of the visit."),
        "fee": column("number", "The fee before discount.", minimum=0),
    },
)
