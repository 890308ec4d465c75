inputs:
  medical_plans:
    description: >-
      The base medical plans of the groups whose manual cost is to be worked out. A group has a row for each
      network, option or location, and the rows' shares add up to one.
    parent: aggregate
    optional: true
    agrees: {deductible: plans.plan_deductible}
    columns:
      group_id: {type: text, description: The group's id.}
      plan: {type: text, optional: true, description: "The row's name, such as in-network."}
      share: {type: share, default: 1, minimum: 0, description: The row's share of the group's use.}
      area: {type: code, optional: true, description: "The medical area: E or F."}
      zip: {type: digits, widths: [3, 5, 9], optional: true, description: "ZIP code, used where area is blank."}
      fips: {type: digits, widths: [5], optional: true, description: "FIPS state and county, used where area and zip are blank."}
      deductible: {type: number, description: Deductible per person.}
      coinsurance: {type: share, default: 0.8, minimum: 0, description: "Line 13: the plan's share after the deductible."}
      corridor: {type: number, minimum: 0, usual: [250, 250000], description: "Line 14: expenses after the deductible to which it applies."}
      second_coinsurance: {type: share, default: 1, minimum: 0, description: "Line 15: the plan's share of the next expenses."}
      second_corridor: {type: number, default: 0, minimum: 0, description: "Line 16: those expenses. Above them the plan pays in full."}
      annual_maximum: {type: number, default: 1000000, words: {Unlimited: 0, None: 0}, description: "Line 19: a printed maximum, or Unlimited."}
      drugs: {type: code, default: plan, values: {plan: [], card: [], excluded: []}, description: "plan, card or excluded."}
      generic_copay: {type: number, optional: true, description: Drug card copay for generic drugs.}
      formulary_copay: {type: number, optional: true, description: Drug card copay for formulary brands.}
      non_formulary_copay: {type: number, optional: true, description: "Drug card copay for other brands; blank for the formulary's."}
      mental_health_days: {type: number, optional: true, description: "Line 24: inpatient days a year; blank for no limit."}
      substance_abuse_days: {type: number, optional: true, description: "Line 30: inpatient days a year; blank for no limit."}
      room_and_board: {type: number, optional: true, minimum: 0, usual: [100, 20000], description: "Line 10: daily charge; blank for the area's."}
      admission_deductible: {type: number, default: 0, minimum: 0, description: "Line 37: hospital deductible per admission."}
      hospital_day_copay: {type: number, default: 0, minimum: 0, description: "Line 37: hospital copay per day."}
      office_copay: {type: number, optional: true, minimum: 0, description: "Line 39: copay that replaces deductible and coinsurance for office visits."}
      emergency_copay: {type: number, default: 0, minimum: 0, description: "Line 41: emergency room copay."}
      surgery_copay: {type: number, default: 0, minimum: 0, description: "Line 42: outpatient surgical centre copay."}
      imaging_copay: {type: number, default: 0, minimum: 0, description: "Line 42: CT and MRI copay."}
      well_care:
        type: code
        default: standard
        values: {standard: [], excluded: [], flat_200: [], maximum_200: [], in_full: []}
        description: "Lines 46-50: standard, excluded, flat_200, maximum_200 or in_full."
      experience_factor: {type: number, default: 1, minimum: 0.2, maximum: 10, description: "Line 52: a factor, such as 1.05."}
      utilization_reduction: {type: share, default: 0, minimum: 0, description: "For a consumer driven plan: the fall in small claimants' use, 10% to 20%."}
      precertification: {type: flag, default: true, description: "Line 57: whether admissions need pre-certification."}
      provider_discount: {type: share, default: 0, minimum: 0, description: Network discount for each kind of service that has none of its own.}
      inpatient_discount: {type: share, optional: true, minimum: 0, description: Discount on inpatient hospital charges.}
      outpatient_discount: {type: share, optional: true, minimum: 0, description: Discount on outpatient hospital charges.}
      surgical_discount: {type: share, optional: true, minimum: 0, description: Discount on surgery.}
      radiology_discount: {type: share, optional: true, minimum: 0, description: Discount on radiology.}
      pathology_discount: {type: share, optional: true, minimum: 0, description: Discount on pathology.}
      medicine_discount: {type: share, optional: true, minimum: 0, description: Discount on office visits and other medicine.}
      drug_discount: {type: share, optional: true, minimum: 0, description: Discount on drugs that the plan itself covers.}
      other_discount: {type: share, optional: true, minimum: 0, description: Discount on everything else.}
      adult_discount: {type: share, optional: true, minimum: 0, description: "The adults' composite discount, if known, in place of the average of those above."}
      child_discount: {type: share, optional: true, minimum: 0, description: The same for children.}

  medical_census:
    description: The employees and retirees of those groups, one by one or counted.
    parent: aggregate
    optional: true
    columns:
      group_id: {type: text, description: The group's id.}
      age: {type: number, optional: true, minimum: 0, maximum: 120, description: Age at the effective date.}
      birth_date: {type: date, optional: true, description: Used where age is blank.}
      sex: {type: code, optional: true, values: {M: [Male], F: [Female]}, description: "M or F; blank for the unisex factors."}
      status:
        type: code
        default: active
        values: {active: [], retiree: [retired], retiree_spouse: []}
        description: "active, retiree or retiree_spouse."
      medicare: {type: code, optional: true, values: {carve_out: [carve out], cob: []}, description: "Where Medicare is primary: carve_out or cob."}
      has_dependents: {type: flag, optional: true, description: Whether the employee covers dependents of any kind.}
      has_spouse: {type: flag, optional: true, description: "With has_children, in place of has_dependents."}
      has_children: {type: flag, optional: true, description: Whether the employee or retiree covers children.}
      count: {type: integer, default: 1, minimum: 0, description: People that the row stands for.}
      relationship: {type: code, optional: true, description: "Where the file has it: any value but employee, self or the like is warned of."}
