# The group major medical manual (Tables MM-2a and MM-2b) of the Society of Actuaries Course 8 case study, 2000.
# An illustration of the format, not rates to sell.
format: 1
name: Group major medical manual, 2000
line: medical
effective: {from: 2000-01-01, to: 2000-12-31}

include: [tables.yaml, methods/*.yaml]
