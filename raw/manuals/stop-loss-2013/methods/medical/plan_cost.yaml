constants:
  medical_base_coinsurance: 0.8
  medical_base_maximum: 1000000
  medical_room_and_board: 1254  # a day in area E
  medical_extended_care_share: 0.5  # of room and board
  medical_days_per_admission: 4.5
  # The filing does not state these two, but every composite column is this mix of its spouse and children columns.
  medical_spouses_per_composite: 0.85
  medical_children_per_composite: 0.78

worksheets:
  medical_plan_cost:
    description: Lines 1 to 51 of the base medical worksheet. Lines that the filing marks as not used are left out.
    input: medical_plans
    tiers: &tiers [employee, spouse, children, composite, retiree]
    steps:
      - {require: "COALESCE(area, zip, fips) IS NOT NULL", message: "give an area, a zip or a fips code"}
      - name: county_area
        when: area IS NULL AND zip IS NULL
        lookup: {table: medical_county_areas, match: {state: "LEFT(fips, 2)", county: "RIGHT(fips, 3)"}}
      - name: rating_area
        when: area IS NULL AND zip IS NOT NULL
        lookup: {table: medical_zip_areas, match: {zip: "LEFT(zip, 3)"}}
        otherwise: COALESCE(area, county_area)
      - {name: with_drugs, label: Drugs are in the plan, formula: drugs = 'plan'}
      - name: people
        formula: {employee: "'adult'", spouse: "'adult'", children: "'children'", composite: "'adult'", retiree: "'retiree'"}

      - line: 1
        name: base_cost
        lookup:
          <<: &base_cost {table: medical_base_costs, match: {area: rating_area, with_drugs: with_drugs, tier: tier}}
          interpolate: {deductible: deductible}
        round: 2
      - {line: 12, name: adjusted_base_cost, formula: base_cost}
      - call: medical_discount
      # A discount takes longer to meet each limit. As in the filing's example, the adults' discount moves them for everyone.
      - {name: leveraged_deductible, formula: deductible / (1 - discount_employee), round: 0}
      - {name: leveraged_base_cost, lookup: {<<: *base_cost, interpolate: {deductible: leveraged_deductible}}, round: 2}
      - {name: discounted_base_cost, formula: leveraged_base_cost * (1 - discount), round: 2}
      - {line: 12a, name: discount_value, label: PPO discount value, formula: discounted_base_cost - adjusted_base_cost, round: 2}

      - {name: first_use, label: Utilization at line 13, lookup: {table: medical_utilization, interpolate: {coinsurance: 100 * coinsurance}}}
      - {name: second_use, label: Utilization at line 15, lookup: {table: medical_utilization, interpolate: {coinsurance: 100 * second_coinsurance}}}
      - {name: full_use, label: Utilization at 100%, lookup: {table: medical_utilization, match: {coinsurance: 100}}}
      - {name: first_level, formula: (deductible + corridor) / (1 - discount_employee), round: 0}
      - {name: second_level, formula: (deductible + corridor + second_corridor) / (1 - discount_employee), round: 0}
      - {name: cost_above_first, lookup: {<<: *base_cost, interpolate: {deductible: first_level}}, round: 2}
      - {name: cost_above_second, lookup: {<<: *base_cost, interpolate: {deductible: second_level}}, round: 2}
      - name: printed_stop_loss
        when: coinsurance = medical_base_coinsurance AND second_corridor = 0 AND discount_employee = 0
        lookup: {table: medical_stop_loss, match: {with_drugs: with_drugs, level: first_level, area: rating_area, tier: tier}}
        optional: true
      - line: 17
        name: coinsurance_adjustment
        label: Coinsurance and stop loss
        formula: >-
          COALESCE(printed_stop_loss, (discounted_base_cost * (coinsurance * first_use - medical_base_coinsurance)
          + (1 - discount) * (cost_above_first * (second_coinsurance * second_use - coinsurance * first_use)
          + cost_above_second * (full_use - second_coinsurance * second_use))) / medical_base_coinsurance)
        round: 2
      - line: 19
        name: maximum_adjustment
        label: Annual maximum
        when: annual_maximum <> medical_base_maximum
        lookup: {table: medical_maximums, match: {maximum: annual_maximum, area: rating_area, tier: tier}}
        otherwise: 0

      - name: base_cost_with_drugs
        when: COALESCE(mental_health_days, substance_abuse_days) IS NOT NULL
        lookup: {table: medical_base_costs, match: {area: rating_area, with_drugs: true, tier: tier}, interpolate: {deductible: deductible}}
        otherwise: 0
      - {name: inpatient_base, formula: base_cost_with_drugs * (1 - discount) * coinsurance / medical_base_coinsurance}
      - {line: 23, name: outpatient_mental_health, lookup: {table: medical_outpatient_benefits, match: {benefit: "'mental_health'", tier: tier}}}
      - name: mental_health_limit
        when: mental_health_days IS NOT NULL
        lookup: {table: medical_inpatient_limits, match: {benefit: "'mental_health'", tier: tier}, interpolate: {days: mental_health_days}}
        otherwise: 0
      - {line: 25, name: inpatient_mental_health, formula: mental_health_limit * inpatient_base, round: 2}
      - {line: 29, name: outpatient_substance_abuse, lookup: {table: medical_outpatient_benefits, match: {benefit: "'substance_abuse'", tier: tier}}}
      - name: substance_abuse_limit
        when: substance_abuse_days IS NOT NULL
        lookup: {table: medical_inpatient_limits, match: {benefit: "'substance_abuse'", tier: tier}, interpolate: {days: substance_abuse_days}}
        otherwise: 0
      - {line: 31, name: inpatient_substance_abuse, formula: substance_abuse_limit * inpatient_base, round: 2}

      - {name: area_cost, label: Cost relative to area E, when: rating_area <> 'E', lookup: {table: medical_area_costs, match: {area: rating_area}}, otherwise: 1}
      - {name: daily_benefit, formula: "medical_extended_care_share * COALESCE(room_and_board, medical_room_and_board * area_cost)"}
      - {name: extended_care_rate, lookup: {table: medical_extended_care, match: {days: 31, tier: tier}}}
      - {line: 32, name: extended_care, label: Extended care facility, formula: extended_care_rate * daily_benefit, round: 2}

      - call: medical_copays
      - {line: 47, name: well_care_adjustment, label: Well care (line 50 for children), lookup: {table: medical_well_care, match: {option: well_care, tier: tier}}}
      - line: 51
        name: unadjusted_cost
        label: Manual cost before factors
        formula: >-
          adjusted_base_cost + discount_value + coinsurance_adjustment + maximum_adjustment
          + outpatient_mental_health + inpatient_mental_health + outpatient_substance_abuse + inpatient_substance_abuse
          + extended_care + hospital_copay + office_visits + emergency_room + outpatient_copays + well_care_adjustment
        round: 2
      - {require: unadjusted_cost > 0, message: "the plan's credits leave a {tier} cost of {unadjusted_cost} on line 51"}

  medical_discount:
    description: The network's discounts, averaged over the kinds of service that the plan covers (section VI.4).
    tiers: *tiers
    steps:
      - {name: on_medicine, label: Discount on medicine, formula: "COALESCE(medicine_discount, provider_discount)"}
      - {name: on_radiology, label: Discount on radiology, formula: "COALESCE(radiology_discount, provider_discount)"}
      - {name: on_pathology, label: Discount on pathology, formula: "COALESCE(pathology_discount, provider_discount)"}
      - {name: insured, label: Whose services are counted, formula: people}
      - over: medical_services
        steps:
          - name: service_discount
            formula: >-
              COALESCE(CASE service WHEN 'inpatient' THEN inpatient_discount WHEN 'outpatient' THEN outpatient_discount
              WHEN 'inpatient_surgery' THEN surgical_discount WHEN 'outpatient_surgery' THEN surgical_discount
              WHEN 'inpatient_professional' THEN 0.75 * on_medicine + 0.2 * on_radiology + 0.05 * on_pathology
              WHEN 'outpatient_professional' THEN 0.75 * on_radiology + 0.25 * on_pathology
              WHEN 'diagnostic' THEN 0.45 * on_radiology + 0.55 * on_pathology WHEN 'office' THEN on_medicine
              WHEN 'drugs' THEN drug_discount WHEN 'other' THEN other_discount END, provider_discount)
          - {name: weight, formula: CASE WHEN people = insured AND (with_drugs OR service <> 'drugs') THEN value ELSE 0 END}
        sum: {covered: weight, saved: weight * service_discount}
      - name: own_discount
        formula: COALESCE(CASE WHEN people = 'children' THEN child_discount ELSE adult_discount END, saved / covered)
      - {name: spouse_part, label: Spouses' part of the composite cost, formula: medical_spouses_per_composite * base_cost_spouse / base_cost_composite}
      - name: discount
        label: Composite provider discount
        formula: >-
          CASE WHEN tier = 'composite' THEN spouse_part * own_discount_spouse + (1 - spouse_part) * own_discount_children
          ELSE own_discount END
        round: 4
      - {require: discount < 1, message: "the provider discounts average {discount:%}"}

  medical_copays:
    description: Lines 37 to 42 of the base medical worksheet.
    tiers: *tiers
    steps:
      - {name: per_admission, label: Saving per $100 an admission, lookup: {table: medical_copays, match: {copay: "'admission'", tier: tier}}}
      - line: 37
        name: hospital_copay
        label: Hospital deductible and copay
        formula: per_admission * (admission_deductible + medical_days_per_admission * hospital_day_copay) / 100
        round: 2

      - name: deductible_waiver
        when: &office_copay office_copay IS NOT NULL
        lookup: &waiver
          table: medical_office_waivers
          match: {waived: "'deductible'", with_drugs: with_drugs, tier: tier}
          interpolate: {deductible: deductible}
      - {name: full_waiver, when: *office_copay, lookup: {<<: *waiver, match: {waived: "'both'", with_drugs: with_drugs, tier: tier}}}
      - {name: office_area_factor, when: *office_copay, lookup: {table: medical_office_areas, match: {area: rating_area}}}
      - name: visits_above_corridor
        when: office_copay IS NOT NULL AND coinsurance < 1
        lookup: {table: medical_office_above_corridor, match: {with_drugs: with_drugs, area: rating_area}, interpolate: {corridor: corridor}}
        otherwise: 0
      - {name: office_coinsurance_factor, formula: (1 - visits_above_corridor) * (1 - coinsurance) / (1 - medical_base_coinsurance), round: 3}
      - {name: per_visit, label: Saving per $10 of office copay, lookup: {table: medical_copays, match: {copay: "'office'", tier: tier}}}
      - line: 40
        name: office_visits
        when: *office_copay
        formula: >-
          deductible_waiver * coinsurance / medical_base_coinsurance + per_visit * office_copay / 10
          + (full_waiver - deductible_waiver) * office_area_factor * (1 - on_medicine) * office_coinsurance_factor
        otherwise: 0
        round: 2

      - {name: own_visits, label: Emergency visits a year, lookup: {table: medical_emergency_visits, match: {people: people}}}
      - line: 41
        name: emergency_room
        label: Emergency room copay
        formula: >-
          -emergency_copay * coinsurance / 12 * CASE WHEN tier = 'composite'
          THEN medical_spouses_per_composite * own_visits_spouse + medical_children_per_composite * own_visits_children
          ELSE own_visits END
        round: 2

      - {name: per_surgery, label: Saving per $100 of surgery copay, lookup: {table: medical_copays, match: {copay: "'surgery'", tier: tier}}}
      - {name: per_scan, label: Saving per $100 of imaging copay, lookup: {table: medical_copays, match: {copay: "'imaging'", tier: tier}}}
      - line: 42
        name: outpatient_copays
        label: Surgery and imaging copays
        formula: (per_surgery * surgery_copay + per_scan * imaging_copay) / 100 * coinsurance
        round: 2
