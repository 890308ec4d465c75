"""How the group life studies are shown."""

from ratemill.report.experience import StudyDisplay

DISPLAYS = [
    StudyDisplay("life", "Group life mortality", "amount", across="sex", across_name="sex"),
    StudyDisplay("life_grouped", "Group life mortality (grouped)", "amount", across="sex", across_name="sex"),
]
