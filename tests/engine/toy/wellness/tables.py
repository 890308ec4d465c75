from ratemill.schema import Table, column

COSTS = Table(
    name="wellness.costs",
    description="What each group's visits cost.",
    key=("group_id",),
    columns={"group_id": column("text", "The group."), "cost": column("number", "Its fees after discount.")},
)
