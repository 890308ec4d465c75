inputs:
  aggregate:
    description: The groups quoted for aggregate stop loss.
    date: effective_date
    census: [employees]
    agrees: {specific_deductible: groups.deductible, aggregating_deductible: aggregating.aggregating_deductible}
    columns:
      group_id: {type: text, description: The group's id.}
      name: {type: text, optional: true, description: The group's name.}
      effective_date: {type: date, description: First day of the contract.}
      employees: {type: number, minimum: 1, description: Employees at the start of the contract.}
      cost_area: {type: code, values: {low: [], medium: [], high: []}, description: "low, medium or high."}
      expected_claims: {type: number, optional: true, description: "Total expected claims for the year, before specific cover; blank to develop them."}
      specific_deductible: {type: number, blank: true, words: {None: 0}, description: "Specific deductible per person; None for no specific cover."}
      attachment: {type: share, optional: true, maximum: 3, description: "Attachment point over expected claims under the specific deductible: 1.25 or 125%."}
      attachment_amount: {type: number, optional: true, description: "Attachment point in dollars, in place of attachment."}
      loading: {type: share, minimum: 0, description: "Commissions, expenses, taxes and profit, as a share of gross premium."}
      expenses: {type: share, optional: true, minimum: 0, description: "The loading less profit and contingencies, for the filed ceiling; blank for the whole loading."}
      aggregate_maximum: {type: number, default: 0, words: {None: 0, Unlimited: 0}, description: "Most that the cover pays: 1,000,000, or blank for no maximum."}
      aggregating_deductible: {type: number, default: 0, words: {None: 0}, minimum: 0, description: Aggregating specific deductible.}
      run_in_months: {type: integer, optional: true, minimum: 0, description: "Run-in of a paid contract; 0 for 12/12."}
      run_out_months: {type: integer, optional: true, minimum: 0, description: "Run-out of an incurred contract. With both blank, the contract covers full incurred claims."}
      terminal_liability: {type: flag, default: false, description: Whether three months of payments after the plan ends are covered.}
      minimum_attachment: {type: share, default: 1, minimum: 0.9, maximum: 1, description: "Share of the starting employees on which the minimum attachment point is set: 90% to 100%."}

      ppo: {type: flag, default: false, description: Whether a PPO discount raises the share of claims under the specific deductible.}
      ppo_cost_ratio: {type: share, optional: true, maximum: 3, description: "The PPO plan's total cost over a traditional plan's, in place of the approximation."}
      ppo_excess_savings: {type: share, optional: true, minimum: 0, maximum: 1, description: "The PPO's saving on claims above the specific deductible; goes with ppo_cost_ratio."}
      selected_specific_ratio: {type: share, optional: true, maximum: 1, description: "Margin: the underwriter's own share of claims under the specific deductible."}
      pricing_attachment: {type: share, optional: true, maximum: 3, description: "Margin: a lower attachment whose risk charge ratio is used."}

      claim_margin: {type: share, optional: true, minimum: 0, description: "Refund test: the premium's margin over expected claims."}
      refund_retention: {type: share, optional: true, minimum: 0, description: "Refund test: retention without the risk charge, as a share of premium."}
      refund_risk_charge: {type: share, optional: true, minimum: 0, description: "Refund test: the risk charge to test, as a share of premium."}
      deficit_limit: {type: share, optional: true, minimum: 0, description: "Refund test: the most deficit carried forward, as a share of premium."}

      administration: {type: number, optional: true, minimum: 0, description: "Outlay: the year's administration charge."}
      insurer_profit: {type: number, optional: true, minimum: 0, description: "Outlay: the insurer's profit for the year."}
      commission: {type: share, optional: true, minimum: 0, description: "Outlay: commissions and taxes, as a share of premium."}

      annual_trend: {type: share, optional: true, minimum: -0.5, maximum: 1, description: "Expected claims: trend applied to the experience."}
      manual_monthly_cost: {type: number, optional: true, usual: [150, 4000], description: "Expected claims: manual cost per employee per month; blank to work it from medical_plans."}
      manual_is_floor: {type: flag, default: false, description: "Margin: use the greater of projected experience and the manual cost."}

      sic: {type: digits, widths: [4], optional: true, description: "Manual cost: SIC industry code. With no code, there is no industry factor."}
      naics: {type: digits, widths: [6], optional: true, description: "Manual cost: NAICS code, used where sic is blank."}
      cobra_covered: {type: flag, default: true, description: "Manual cost: whether COBRA continuation is provided."}
      unisex: {type: flag, default: false, description: "Manual cost: use the unisex age factors."}
      dependent_method:
        type: code
        default: enrolled
        values: {enrolled: [], all_employees: [], formula: []}
        description: "Manual cost: dependents' factors from the employees who cover them (enrolled), all_employees, or by formula."
      employees_with_dependents: {type: number, optional: true, minimum: 0, description: "Manual cost: their number, where the census does not give it."}

  aggregate_experience:
    description: Past claims of the groups whose expected claims are to be developed, a row for each period.
    parent: aggregate
    optional: true
    unique: [group_id, experience_start]
    columns:
      group_id: {type: text, description: The group's id.}
      experience_start: {type: date, description: First day of the period.}
      experience_end: {type: date, description: Last day of the period.}
      average_employees: {type: number, description: Average employees in the period.}
      claims: {type: number, minimum: 0, description: "Total claims, before specific cover."}
      run_in_months: {type: integer, optional: true, minimum: 0, description: "For claims paid in the period: months of run-in."}
      run_out_months: {type: integer, optional: true, minimum: 0, description: "For claims incurred in the period: months of run-out. With both blank, the claims are complete."}
      weight: {type: number, default: 1, minimum: 0, description: Weight of each of the period's employee months.}
