# The 2013 Towers Watson stop loss manuals, from SERFF filing FRCS-129415321 (District of Columbia).
# An illustration of the format, not rates to sell.
format: 1
name: Stop loss manual, 2013
line: stop_loss
effective: {from: 2013-01-01, to: 2013-12-31}

include: [methods/*/*.yaml]

constants:  # the limits that the carrier filed; a quote outside them is rated, with a warning
  filed_minimum_lives: 51
  filed_lowest_attachment: 1.15
  filed_expense_ceiling: 0.35
  filed_minimum_loss_ratio: 0.65
