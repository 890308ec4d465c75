# The filing numbers no lines for aggregate quotes. These numbers follow the order of its example 7.
constants:
  aggregate_ppo_slope: 0.87  # under a PPO, the share of claims below the deductible is 0.87 F + 0.13
  aggregate_ppo_intercept: 0.13
  # The rest only raise warnings, and are not in the filing.
  aggregate_least_claims: 1800  # an employee a year; a month's claims come to less
  aggregate_most_claims: 45000
  aggregate_least_charge: 5  # of administration or profit, an employee a year

worksheets:
  aggregate:
    description: Aggregate stop loss attachment point, risk charge and premium for each group.
    input: aggregate
    steps:
      - {require: loading < 1, message: "loading {loading:%} is 100% or more"}
      - {require: expenses <= loading, message: "expenses {expenses:%} are more than the loading, {loading:%}, of which they are a part"}
      - {require: expected_claims > 0, message: "expected_claims {expected_claims} must be above zero"}
      - require: (attachment IS NULL) <> (attachment_amount IS NULL)
        message: give an attachment or an attachment_amount, and not both
      - require: NOT (run_in_months > 0 AND run_out_months > 0)
        message: the manual has no ratios for a contract with both a run-in and a run-out

      - {call: expected_claims, when: expected_claims IS NULL}
      - {line: 1, name: total_claims, label: Total expected claims, formula: "COALESCE(expected_claims, developed_claims)"}

      - {name: deductible, label: Specific deductible, formula: "COALESCE(specific_deductible, 0)"}
      - {name: specific, label: Specific cover, formula: CASE WHEN deductible = 0 THEN 'none' ELSE 'limited' END}
      - line: 2
        name: excess_ratio
        label: Share of claims above the specific deductible, with no PPO
        when: specific = 'limited'
        lookup: {table: aggregate_excess_ratios, match: {cost_area: cost_area}, interpolate: {deductible: deductible}}
        otherwise: 0
      - require: (ppo_cost_ratio IS NULL) = (ppo_excess_savings IS NULL)
        message: give both ppo_cost_ratio and ppo_excess_savings, or neither
      - {require: ppo_cost_ratio > 0, message: "ppo_cost_ratio {ppo_cost_ratio} must be above zero"}
      - name: expected_ratio
        label: Share of claims under the specific deductible, with no margin
        formula: >-
          COALESCE(1 - excess_ratio * (1 - ppo_excess_savings) / ppo_cost_ratio,
          CASE WHEN ppo THEN aggregate_ppo_slope * (1 - excess_ratio) + aggregate_ppo_intercept ELSE 1 - excess_ratio END)
      - {require: expected_ratio > 0, message: "the share of claims under the specific deductible, {expected_ratio}, must be above zero"}
      # A selected ratio is a margin in the attachment point. It moves no claims out of the specific cover.
      - line: 3
        name: specific_ratio
        label: Share of claims under the specific deductible
        formula: COALESCE(selected_specific_ratio, expected_ratio)
      - {require: specific_ratio > 0, message: "the share of claims under the specific deductible, {specific_ratio}, must be above zero"}
      - {line: 4, name: claims_under_specific, label: Expected claims under the specific deductible, formula: total_claims * specific_ratio, round: 2}
      - {name: probable_claims, label: Line 4 with no margin, formula: total_claims * expected_ratio, round: 2}
      - {line: 5, name: claims_over_specific, label: Expected claims above it, formula: total_claims - probable_claims, round: 2}
      - {line: 6, name: attachment_ratio, label: Attachment over line 4, formula: "COALESCE(attachment, attachment_amount / claims_under_specific)"}

      - require: pricing_attachment <= attachment_ratio
        message: "pricing_attachment {pricing_attachment:%} is above the attachment, {attachment_ratio:%}"
      - call: risk_charge_ratio
        given: {at: "COALESCE(pricing_attachment, attachment_ratio)"}
        take: {table_ratio: ratio}
      - {line: 7, name: risk_charge_ratio, formula: table_ratio}
      - require: aggregating_deductible = 0 OR specific = 'limited'
        message: an aggregating_deductible needs a specific_deductible
      - line: 8
        name: aggregating_factor
        label: Aggregating specific factor
        when: aggregating_deductible > 0
        lookup: {table: aggregate_aggregating_factors, interpolate: {amount: aggregating_deductible, deductible: deductible}}
        otherwise: 1
      - require: NOT terminal_liability OR (COALESCE(run_in_months, run_out_months) IS NOT NULL AND COALESCE(run_out_months, 0) = 0)
        message: "terminal liability is sold only with no run-out: give run_in_months (0 for a 12/12 contract)"
      - line: 9
        name: terminal_factor
        label: Terminal liability factor
        when: terminal_liability
        lookup:
          table: aggregate_terminal_liability
          match: {contract: CASE WHEN run_in_months > 0 THEN 'run_in' ELSE '12/12' END}
        otherwise: 1

      - {line: 10, name: attachment_point, formula: total_claims * specific_ratio * attachment_ratio * terminal_factor, round: 2}
      - {line: 11, name: monthly_attachment, label: Attachment per employee per month, formula: attachment_point / (12 * employees), round: 2}
      - {line: 12, name: minimum_attachment_point, formula: attachment_point * minimum_attachment, round: 2}
      - {name: exact_risk_charge, formula: total_claims * risk_charge_ratio * aggregating_factor * terminal_factor}
      - {line: 13, name: risk_charge, formula: exact_risk_charge, round: 2}
      - {line: 14, name: gross_premium, label: Gross annual premium, formula: exact_risk_charge / (1 - loading), round: 2}
      - {line: 15, name: monthly_premium, label: Gross premium per employee per month, formula: gross_premium / (12 * employees), round: 2}

      - {name: rounded_attachment, label: Attachment to six places, formula: attachment_ratio, round: 6}
      - call: attachment_chance
      - {call: refund_test, when: "COALESCE(claim_margin, refund_retention, refund_risk_charge, deficit_limit) IS NOT NULL"}
      - {call: employer_outlay, when: "COALESCE(administration, insurer_profit, commission) IS NOT NULL"}

      - name: no_specific_cover
        require: specific_deductible IS NOT NULL
        severity: warning
        message: specific_deductible is blank, so the group is rated with no specific cover; write None to confirm it
      - {name: claims_per_employee, formula: expected_claims / employees, round: 2, optional: true}
      - name: unusual_claims
        require: claims_per_employee BETWEEN aggregate_least_claims AND aggregate_most_claims
        severity: warning
        message: >-
          expected_claims come to {claims_per_employee} an employee, where {aggregate_least_claims} to
          {aggregate_most_claims} is usual: give the whole group's claims for a year, in dollars
      - name: claims_under_deductible
        require: total_claims > deductible
        severity: warning
        message: "the whole group's expected claims, {total_claims}, are no more than one person's specific_deductible: check both"
      - name: unusual_charges
        require: >-
          COALESCE(NULLIF(administration, 0) BETWEEN aggregate_least_charge * employees AND total_claims / 2, TRUE)
          AND COALESCE(NULLIF(insurer_profit, 0) BETWEEN aggregate_least_charge * employees AND total_claims / 2, TRUE)
        severity: warning
        message: >-
          administration or insurer_profit is under {aggregate_least_charge} an employee, or over half of the claims:
          give the whole group's for a year, in dollars
      - name: zero_risk_charge
        require: risk_charge > 0
        severity: warning
        message: "the manual prints a risk charge of 0.0000 at an attachment of {attachment_ratio:%}, so the premium is zero"
      - name: minimum_size
        require: employees >= filed_minimum_lives
        severity: warning
        message: "{employees} employees are fewer than the filed minimum, {filed_minimum_lives}"
      - name: lowest_attachment
        require: rounded_attachment >= filed_lowest_attachment
        severity: warning
        message: "attachment {rounded_attachment:%} is below the filed lowest, {filed_lowest_attachment:%}"
      - {name: expense_share, formula: "COALESCE(expenses, loading)", round: 6}
      - name: expense_ceiling
        require: expense_share <= filed_expense_ceiling
        severity: warning
        message: "expenses of {expense_share:%} (the whole loading, if expenses is blank) are above the filed ceiling, {filed_expense_ceiling:%}"
      - {name: loss_ratio, label: Expected loss ratio, formula: 1 - loading, round: 6}
      - name: minimum_loss_ratio
        require: loss_ratio >= filed_minimum_loss_ratio
        severity: warning
        message: "the expected loss ratio, {loss_ratio:%}, is below the filed minimum, {filed_minimum_loss_ratio:%}"

    output:
      table: aggregate_rates
      premium: gross_premium
      columns:
        attachment_point: {value: attachment_point, description: The year's claims under the specific deductible at which the cover starts.}
        risk_charge: {value: risk_charge, description: Annual net premium.}
        gross_premium: {value: gross_premium, description: Annual gross premium.}
        name: {value: name, description: The group's name.}
        effective_date: {value: effective_date, description: First day of the contract.}
        employees: {value: employees, description: Employees at the start of the contract.}
        expected_claims: {value: total_claims, description: "Total expected claims, as given or as developed."}
        credibility: {value: credibility, description: Weight on the group's own experience; blank where expected claims were given.}
        attachment: {value: attachment_ratio, description: Attachment point over expected claims under the specific deductible.}
        risk_charge_ratio: {value: risk_charge_ratio, description: The tables' ratio of risk charge to total expected claims.}
        monthly_attachment: {value: monthly_attachment, description: Attachment point per employee per month.}
        minimum_attachment_point: {value: minimum_attachment_point, description: "The attachment point's floor, should enrolment fall."}
        monthly_premium: {value: monthly_premium, description: Gross premium per employee per month.}
        attachment_chance: {value: attachment_chance, description: Chance that claims reach the attachment point; blank outside Table 2.}
        maximum_outlay: {value: maximum_outlay, description: "The employer's premiums, plus claims up to the attachment point."}
        probable_outlay: {value: probable_outlay, description: "The employer's premiums, plus expected claims under the specific deductible."}
        fully_insured_premium: {value: fully_insured_premium, description: The same plan's premium if fully insured.}

  risk_charge_ratio:
    description: The risk charge ratio at the attachment `at`, linear in attachment, then deductible, then group size.
    steps:
      # Only the C tables print 150 employees, and they start at $25,000. Below that the B tables stand alone.
      - {name: only_in_b, label: Covered only by a B table, formula: employees > 100 AND employees < 200 AND specific = 'limited' AND deductible < 25000}
      - name: from_b
        label: Ratio from the B table
        when: only_in_b
        lookup:
          table: risk_charges_b
          match: &risk_charge_match {cost_area: cost_area, maximum: aggregate_maximum, specific: specific}
          interpolate: &risk_charge_axes {employees: employees, deductible: deductible, attachment: at}
      - name: ratio
        label: Risk charge ratio
        when: NOT only_in_b
        lookup: {table: risk_charges, match: *risk_charge_match, interpolate: *risk_charge_axes}
        otherwise: from_b
