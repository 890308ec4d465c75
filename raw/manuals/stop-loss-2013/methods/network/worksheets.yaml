# The two sets of provider worksheets. They share Worksheets 1 to 4, and `basis` picks the weights.
worksheets:
  network_services:
    description: Worksheets 1 to 4. Needs basis, specific_deductible and the three default weights of Table Z.
    steps:
      - call: network_hospitals
      - call: network_physicians
      - require: hospital_pricing IS NOT NULL OR physician_pricing IS NOT NULL
        message: "the network has no hospitals, no fees and no physician factors"
      - {line: "4.1", name: hospital_share, label: Hospital weight, formula: "COALESCE(hospital_weight, default_hospital_weight)"}
      - {line: "4.2", name: physician_share, label: Physician weight, formula: "COALESCE(physician_weight, default_physician_weight)"}
      - {line: "4.3", name: other_share, label: Other weight, formula: "COALESCE(other_weight, default_other_weight)"}
      - require: ABS(hospital_share + physician_share + other_share - 1) < 0.0001
        message: the weights of Table Z do not add up to 100%
      # A kind of provider that has no price drops out, with its weight.
      - {name: hospital_weighted, formula: "COALESCE(hospital_pricing * hospital_share, 0)", round: 4}
      - {name: physician_weighted, formula: "COALESCE(physician_pricing * physician_share, 0)", round: 4}
      - {name: other_weighted, formula: other_factor * other_share, round: 4}
      - line: "4.4"
        name: priced_weight
        label: Weight of the providers that have a price
        formula: >-
          CASE WHEN hospital_pricing IS NULL THEN 0 ELSE hospital_share END
          + CASE WHEN physician_pricing IS NULL THEN 0 ELSE physician_share END + other_share
      - line: "4.5"
        name: network_pricing
        label: In-network pricing factor
        formula: (hospital_weighted + physician_weighted + other_weighted) / priced_weight
        round: 4
      - {line: "4.6", name: network_discount, formula: 1 - network_pricing, round: 4}

  network_discount:
    description: Each network's discount on all claims, by Section VI.4 of the base medical manual.
    input: networks
    steps:
      - {name: basis, formula: "'medical'"}
      - {name: specific_deductible, formula: 0}
      - {name: default_hospital_weight, lookup: {table: network_medical_weights, match: {service: "'hospital'"}}}
      - {name: default_physician_weight, lookup: {table: network_medical_weights, match: {service: "'physician'"}}}
      - {name: default_other_weight, lookup: {table: network_medical_weights, match: {service: "'other'"}}}
      - call: network_services
    output:
      table: network_discounts
      columns:
        name: {value: network_name, description: The network's name.}
        discount: {value: network_discount, description: "Discount on all services; 0.19 is 19%."}
        inpatient_discount: {value: 1 - inpatient_pricing, description: Discount on inpatient hospital charges.}
        outpatient_discount: {value: 1 - outpatient_pricing, description: Discount on outpatient hospital charges.}
        physician_discount: {value: 1 - physician_pricing, description: Discount on all physicians' services.}
        surgical_discount: {value: 1 - surgical_pricing, description: Discount on surgery.}
        medical_discount: {value: 1 - medical_pricing, description: Discount on medicine.}
        pathology_discount: {value: 1 - pathology_pricing, description: Discount on pathology.}
        radiology_discount: {value: 1 - radiology_pricing, description: Discount on radiology.}
        anesthesia_discount: {value: 1 - anesthesia_pricing, description: Discount on anesthesia.}

  network_quote:
    description: Each group's PPO factor by Section IV of the specific manual, and its specific rates with that factor.
    input: network_quotes
    steps:
      - {name: basis, formula: "'stop_loss'"}
      - {name: specific_deductible, formula: deductible}
      - name: default_hospital_weight
        lookup: {table: network_stop_loss_weights, match: {service: "'hospital'", deductible: deductible}}
      - name: default_physician_weight
        lookup: {table: network_stop_loss_weights, match: {service: "'physician'", deductible: deductible}}
      - name: default_other_weight
        lookup: {table: network_stop_loss_weights, match: {service: "'other'", deductible: deductible}}
      - call: network_services

      - {require: has_hospitals OR NOT hospital_only, message: "hospital_only is set, but the network has no hospitals"}
      - {name: discount, formula: CASE WHEN hospital_only THEN 1 - hospital_pricing ELSE network_discount END, round: 4}
      - line: "5.1"
        name: in_network_factor
        label: In-network pricing factor with leverage
        lookup: {table: network_pricing_factors, interpolate: {deductible: deductible, discount: discount}}
        round: 3
      - {line: "5.2", name: utilization, label: Network utilization, formula: network_utilization}
      - {line: "5.3", name: in_network_part, label: Weighted in-network factor, formula: in_network_factor * utilization, round: 3}
      - {line: "5.4", name: outside_factor, label: Non-network pricing factor, formula: non_network_factor}
      - {line: "5.5", name: outside_utilization, label: Non-network utilization, formula: 1 - utilization}
      - {line: "5.6", name: outside_part, label: Weighted non-network factor, formula: outside_factor * outside_utilization, round: 3}
      - {line: "5.7", name: premium_factor, label: Stop loss premium factor, formula: in_network_part + outside_part, round: 3}

      - call: specific
        given: {ppo_factor: premium_factor}
        take: {employee_rate: gross_employee, dependent_rate: gross_dependent, annual_premium: annual_premium}
    output:
      table: network_rates
      premium: annual_premium
      columns:
        group_id: {value: group_id, description: The group's id.}
        network_id: {value: network_id, description: The network's id.}
        discount: {value: discount, description: The network's discount on claims above the group's deductible.}
        ppo_factor: {value: premium_factor, description: The factor for line 13 of the specific worksheet.}
        gross_employee: {value: employee_rate, description: Gross monthly rate per employee with that factor.}
        gross_dependent: {value: dependent_rate, description: Gross monthly rate per employee with dependents.}
        annual_premium: {value: annual_premium, description: Twelve months of gross premium.}
