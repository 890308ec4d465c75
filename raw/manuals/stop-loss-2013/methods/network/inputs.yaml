inputs:
  networks:
    description: Provider networks, with the charges that prevail where they are. A blank weight is the filing's default.
    id: network_id
    columns:
      network_id: {type: text, description: The network's id.}
      network_name: {type: text, optional: true, description: The network's name.}
      network_area: {type: code, values: {A: [], B: [], C: [], D: [], E: [], F: []}, description: "The base medical manual's cost area, A to F."}
      network_zip: {type: digits, widths: [3, 5, 9], optional: true, description: "ZIP code, for the filing's prevailing charges where those below are blank."}
      prevailing_per_diem: {type: number, optional: true, minimum: 1, usual: [500, 50000], description: Average undiscounted hospital charge a day.}
      surgical_unit_value: {type: number, optional: true, minimum: 1, description: "Prevailing charge per relative value unit, surgery."}
      medical_unit_value: {type: number, optional: true, minimum: 1, description: "The same, medicine."}
      pathology_unit_value: {type: number, optional: true, minimum: 1, description: "The same, pathology."}
      radiology_unit_value: {type: number, optional: true, minimum: 1, description: "The same, radiology."}
      surgical_factor: {type: share, optional: true, minimum: 0, maximum: 2, description: "Negotiated share of prevailing charges for surgery, in place of fees."}
      medical_factor: {type: share, optional: true, minimum: 0, maximum: 2, description: "The same, medicine."}
      pathology_factor: {type: share, optional: true, minimum: 0, maximum: 2, description: "The same, pathology."}
      radiology_factor: {type: share, optional: true, minimum: 0, maximum: 2, description: "The same, radiology."}
      anesthesia_factor: {type: share, optional: true, minimum: 0, maximum: 2, description: "The same, anesthesia; blank for surgery's."}
      other_factor: {type: share, default: 1, minimum: 0, maximum: 2, description: "The same, drugs and all other services."}
      medical_days_weight: {type: share, optional: true, minimum: 0, description: "Table W: medical stays."}
      surgical_days_weight: {type: share, optional: true, minimum: 0, description: "Table W: surgical stays."}
      intensive_days_weight: {type: share, optional: true, minimum: 0, description: "Table W: intensive care."}
      inpatient_share: {type: share, optional: true, minimum: 0, description: "Table X: inpatient share of hospital charges; the rest is outpatient."}
      surgical_weight: {type: share, optional: true, minimum: 0, description: "Table Y: surgery."}
      medical_weight: {type: share, optional: true, minimum: 0, description: "Table Y: medicine."}
      pathology_weight: {type: share, optional: true, minimum: 0, description: "Table Y: pathology."}
      radiology_weight: {type: share, optional: true, minimum: 0, description: "Table Y: radiology."}
      anesthesia_weight: {type: share, optional: true, minimum: 0, description: "Table Y: anesthesia."}
      hospital_weight: {type: share, optional: true, minimum: 0, description: "Table Z: hospitals."}
      physician_weight: {type: share, optional: true, minimum: 0, description: "Table Z: physicians."}
      other_weight: {type: share, optional: true, minimum: 0, description: "Table Z: other services."}

  hospitals:
    description: Each network hospital's contract. Give per diems, or shares of billed charges.
    id: network_id
    parent: networks
    optional: true
    unique: [network_id, hospital]
    columns:
      network_id: {type: text, description: The network's id.}
      hospital: {type: text, description: The hospital's name.}
      inpatient_volume: {type: number, minimum: 0, description: "Its inpatient weight in the network: charges, days, admissions or beds."}
      outpatient_volume: {type: number, optional: true, minimum: 0, description: "Its outpatient weight; blank for inpatient_volume."}
      medical_per_diem: {type: number, optional: true, minimum: 0, usual: [300, 30000], description: Negotiated rate for a medical day.}
      surgical_per_diem: {type: number, optional: true, minimum: 0, usual: [300, 30000], description: Negotiated rate for a surgical day.}
      intensive_per_diem: {type: number, optional: true, minimum: 0, usual: [300, 50000], description: Negotiated rate for a day of intensive care.}
      inpatient_billed: {type: share, optional: true, minimum: 0, description: Share of billed charges paid for stays that have no per diem.}
      outpatient_billed: {type: share, minimum: 0, description: Share of billed charges paid for outpatients.}
      outlier_threshold: {type: number, optional: true, usual: [5000, 2000000], description: Billed charges above which a stay is an outlier.}
      outlier_billed: {type: share, optional: true, minimum: 0, description: Share of billed charges paid for an outlier.}
      minimum_discount: {type: share, optional: true, minimum: 0, description: Least inpatient discount from billed charges.}
      maximum_discount: {type: share, optional: true, minimum: 0, description: Greatest inpatient discount from billed charges.}
      charge_level: {type: share, default: 1, minimum: 0.1, maximum: 3, description: The hospital's billed charges over those that prevail.}

  fees:
    description: Each network's physician fee schedule.
    id: network_id
    parent: networks
    optional: true
    columns:
      network_id: {type: text, description: The network's id.}
      code: {type: text, optional: true, description: Your code for the procedure.}
      category:
        type: code
        values: {surgical: [surgery], medical: [medicine], pathology: [], radiology: []}
        description: "surgical, medical, pathology or radiology."
      frequency: {type: number, minimum: 0, description: Relative frequency of the procedure in its category.}
      relative_value: {type: number, minimum: 0.001, description: Its relative value units.}
      fee: {type: number, optional: true, minimum: 0, description: "The network's fee; blank leaves the procedure out of the comparison."}

  network_quotes:
    description: Groups whose PPO factor is worked out from a network's contracts.
    refers: [groups, networks]
    id: quote_id
    columns:
      quote_id: {type: text, description: The quote's id. A group may be quoted with several networks.}
      group_id: {type: text, description: The group's id.}
      network_id: {type: text, description: The network's id.}
      network_utilization: {type: share, minimum: 0, description: Share of claims above the deductible that are in the network.}
      non_network_factor: {type: share, default: 1, minimum: 0, maximum: 2, description: Pricing factor for the other claims.}
      hospital_only: {type: flag, default: false, description: "Take the discount from Worksheet 2, for a network of hospitals alone."}
