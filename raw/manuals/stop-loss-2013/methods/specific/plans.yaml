# Lines 2 and 5 from the base plan's design: copays (Section II) and network tiers (Appendix II.C).
inputs:
  plans:
    description: The base plan's cost sharing, a row for each network tier. It stands in for a group's out_of_pocket.
    parent: groups
    optional: true
    columns:
      group_id: {type: text, description: The group's id.}
      network_tier: {type: text, optional: true, description: "A name for the row, such as in-network."}
      utilization: {type: share, default: 1, minimum: 0, maximum: 1, description: Share of claims in this tier. A group's rows add up to 100%.}
      plan_deductible: {type: number, minimum: 0, usual: [25, 25000], description: The employee's deductible.}
      coinsurance: {type: share, minimum: 0.01, maximum: 1, description: The share that the plan pays in the corridor.}
      corridor: {type: number, minimum: 0, usual: [250, 250000], description: Expenses after the deductible to which coinsurance applies.}
      office_visit_copay: {type: number, default: 0, minimum: 0, description: Copay for an office visit.}
      inpatient_stay_copay: {type: number, default: 0, minimum: 0, description: Copay for a hospital stay.}
      inpatient_day_copay: {type: number, default: 0, minimum: 0, description: Copay for a day in hospital.}
      outpatient_surgery_copay: {type: number, default: 0, minimum: 0, description: Copay at an outpatient surgical center.}
      imaging_copay: {type: number, default: 0, minimum: 0, description: Copay for a CT scan or MRI.}
      emergency_room_copay: {type: number, default: 0, minimum: 0, description: Copay for an emergency room visit.}
      generic_copay: {type: number, default: 0, minimum: 0, description: Copay for a generic drug.}
      formulary_copay: {type: number, default: 0, minimum: 0, description: Copay for a brand name drug on the formulary.}
      non_formulary_copay: {type: number, default: 0, minimum: 0, description: Copay for any other brand name drug.}

worksheets:
  plan_design:
    description: Lines 2 and 5 for each of a group's network tiers, weighted by utilization.
    tiers: [employee, dependent]
    steps:
      - over: plans
        steps:
          - {name: office_visits, lookup: {table: specific_copays, match: {service: "'office_visit'"}}}
          - {name: stays, lookup: {table: specific_copays, match: {service: "'inpatient_stay'"}}}
          - {name: inpatient_days, lookup: {table: specific_copays, match: {service: "'inpatient_day'"}}}
          - {name: surgeries, lookup: {table: specific_copays, match: {service: "'outpatient_surgery'"}}}
          - {name: scans, lookup: {table: specific_copays, match: {service: "'imaging'"}}}
          - {name: emergencies, lookup: {table: specific_copays, match: {service: "'emergency_room'"}}}
          - {name: generics, lookup: {table: specific_copays, match: {service: "'generic'"}}}
          - {name: formulary_drugs, lookup: {table: specific_copays, match: {service: "'formulary'"}}}
          - {name: other_drugs, lookup: {table: specific_copays, match: {service: "'non_formulary'"}}}
          - name: copays
            formula: >-
              office_visits * office_visit_copay + stays * inpatient_stay_copay + inpatient_days * inpatient_day_copay
              + surgeries * outpatient_surgery_copay + scans * imaging_copay + emergencies * emergency_room_copay
              + generics * generic_copay + formulary_drugs * formulary_copay + other_drugs * non_formulary_copay
          - {name: tier_out_of_pocket, formula: plan_deductible + (1 - coinsurance) * corridor + copays, round: 2}
          - require: annual_maximum >= coinsurance * corridor
            message: "annual_maximum {annual_maximum} is reached inside the coinsurance corridor, which the manual does not price"

          # Stop loss pays in full from one level of expense. If the employer's payments reach the deductible
          # inside the corridor, it also pays the plan's coinsurance from there up to that level.
          - {name: paid_in_full_from, formula: "GREATEST(deductible, coinsurance * corridor) + tier_out_of_pocket"}
          - name: paid_in_part_from
            when: deductible < coinsurance * corridor
            formula: plan_deductible + copays + deductible / coinsurance
            round: 0
          - name: full_rate
            lookup:
              table: net_rates
              match: &plan {underwriting_type: underwriting_type, area: rating_area, contract: contract, tier: tier}
              interpolate: {deductible: paid_in_full_from - standard_out_of_pocket}
            round: 2
          - name: part_rate
            when: paid_in_part_from IS NOT NULL
            lookup: {table: net_rates, match: *plan, interpolate: {deductible: paid_in_part_from - standard_out_of_pocket}}
            otherwise: full_rate
            round: 2
          - {name: corridor_cost, formula: coinsurance * (part_rate - full_rate), round: 2}
          - {name: weighted_rate, formula: utilization * (corridor_cost + full_rate), round: 2}

          - name: maximum_rate
            when: annual_maximum IS NOT NULL
            lookup:
              table: net_rates
              match: *plan
              interpolate: {deductible: "LEAST(annual_maximum + tier_out_of_pocket - standard_out_of_pocket, highest_maximum)"}
            otherwise: 0
            round: 2
          - {name: weighted_maximum_rate, formula: utilization * maximum_rate, round: 2}
        sum:
          plan_rows: 1
          total_utilization: utilization
          average_out_of_pocket: utilization * tier_out_of_pocket
          blended_rate: weighted_rate
          blended_maximum_rate: weighted_maximum_rate
        min: {lowest_coinsurance: coinsurance}
      - name: low_coinsurance
        require: lowest_coinsurance >= 0.5
        severity: warning
        message: "coinsurance in plans is {lowest_coinsurance:%}, and is used as the plan's share: if it is the member's, write 80% for 20%"
      - {name: designed, formula: plan_rows > 0}
      - require: NOT designed OR ABS(total_utilization - 1) < 0.000001
        message: "the utilization of the group's rows in plans adds up to {total_utilization:%}"
      - require: NOT designed OR out_of_pocket = standard_out_of_pocket
        message: give either an out_of_pocket or rows in plans, not both
