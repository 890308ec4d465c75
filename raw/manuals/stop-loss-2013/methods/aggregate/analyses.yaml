# What the filing works out beside a quote. None of it changes the premium.
worksheets:
  attachment_chance:
    description: The chance of reaching the attachment point. Groups are spread evenly within each band of Table 2.
    steps:
      - name: share_100_to_110
        lookup:
          <<: &distribution {table: aggregate_distribution, interpolate: {deductible: deductible, employees: employees}}
          match: {specific: specific, ratio: 1.0}
        optional: true
      - {name: share_110_to_120, lookup: {<<: *distribution, match: {specific: specific, ratio: 1.1}}, optional: true}
      - {name: share_120_to_130, lookup: {<<: *distribution, match: {specific: specific, ratio: 1.2}}, optional: true}
      - {name: share_over_130, lookup: {<<: *distribution, match: {specific: specific, ratio: 1.3}}, optional: true}
      - line: 16
        name: attachment_chance
        label: Chance of reaching the attachment point
        when: rounded_attachment BETWEEN 1 AND 1.3
        formula: >-
          share_over_130 + share_120_to_130 * LEAST(1, (1.3 - attachment_ratio) / 0.1)
          + share_110_to_120 * GREATEST(0, LEAST(1, (1.2 - attachment_ratio) / 0.1))
          + share_100_to_110 * GREATEST(0, (1.1 - attachment_ratio) / 0.1)
        optional: true

  refund_test:
    description: The risk charge of an insured group with refunds, from its margin and deficit carry-forward (example 1).
    steps:
      - require: claim_margin + refund_retention + refund_risk_charge + deficit_limit IS NOT NULL
        message: the refund test needs claim_margin, refund_retention, refund_risk_charge and deficit_limit
      - require: refund_retention + refund_risk_charge < 1
        message: refund_retention and refund_risk_charge add up to 100% or more
      - line: R1
        name: refund_premium
        label: Gross premium with refunds
        formula: total_claims * (1 + claim_margin) / (1 - refund_retention - refund_risk_charge)
        round: 0
      - {line: R2, name: pooling_charge, formula: claims_over_specific, round: 0}
      - {line: R3, name: retained, label: Retention with the risk charge, formula: (refund_retention + refund_risk_charge) * refund_premium, round: 0}
      - {line: R4, name: available, label: Available for claims, formula: refund_premium - pooling_charge - retained}
      - {line: R5, name: unpooled_claims, label: Expected claims under the pooling limit, formula: claims_under_specific, round: 0}
      - {line: R6, name: margin_ratio, label: Attachment with no deficit recovered, formula: available / unpooled_claims, round: 3}
      - {line: R7, name: carry_forward, label: Most deficit carried forward, formula: deficit_limit * refund_premium, round: 0}
      - {line: R8, name: recovery_ratio, label: Attachment with all of it recovered, formula: (available + carry_forward) / unpooled_claims, round: 3}
      - {call: refund_risk_charge, given: {at: margin_ratio}, take: {charge_at_margin: charge}}
      - {call: refund_risk_charge, given: {at: recovery_ratio}, take: {charge_at_recovery: charge}}
      - {line: R9, name: charge_without_recovery, label: Risk charge at line R6, formula: charge_at_margin, optional: true}
      - {line: R10, name: charge_with_recovery, label: Risk charge at line R8, formula: charge_at_recovery, optional: true}
      - {line: R11, name: needed_risk_charge, label: The quote's risk charge over line R1, formula: risk_charge / refund_premium}
      - name: refund_risk_charge
        require: needed_risk_charge <= refund_risk_charge
        severity: warning
        message: "refund_risk_charge {refund_risk_charge:%} is below the {needed_risk_charge:%} of premium that the attachment needs"

  refund_risk_charge:
    description: The risk charge at the attachment `at`, its ratio rounded as in example 1. Blank outside the tables.
    steps:
      - name: ratio
        label: Risk charge ratio
        lookup:
          table: risk_charges
          match: {cost_area: cost_area, maximum: aggregate_maximum, specific: specific}
          interpolate: {employees: employees, deductible: deductible, attachment: at}
        round: 4
        optional: true
      - {name: charge, label: Risk charge, formula: ratio * total_claims, round: 2, optional: true}

  employer_outlay:
    description: The employer's cost when partly self-funded, against the same plan fully insured (example 3).
    steps:
      - require: administration + insurer_profit + commission IS NOT NULL
        message: the employer's outlay needs administration, insurer_profit and commission
      - {require: commission < 1, message: "commission {commission:%} is 100% or more"}
      - {line: O1, name: fully_insured_premium, formula: (total_claims + administration + insurer_profit) / (1 - commission), round: 0}
      - line: O2
        name: self_funded_premium
        label: Premium when partly self-funded
        formula: (claims_over_specific + risk_charge + administration + insurer_profit) / (1 - commission)
        round: 0
      - line: O3
        name: maximum_outlay
        label: Employer's maximum cost
        formula: self_funded_premium + attachment_point + aggregating_deductible
        round: 0
      - {line: O4, name: probable_outlay, label: Employer's probable cost, formula: self_funded_premium + probable_claims, round: 0}
      - {line: O5, name: maximum_to_insured, label: Maximum cost over the fully insured premium, formula: maximum_outlay / fully_insured_premium}
      - {line: O6, name: probable_to_insured, label: Probable cost over the fully insured premium, formula: probable_outlay / fully_insured_premium}
