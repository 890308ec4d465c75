# Worksheets 1 and 2. A line is numbered WORKSHEET.LINE, and shares round to a hundredth of a percent.
worksheets:
  network_hospitals:
    description: Each hospital's pricing factor, then the network's. Needs basis and specific_deductible.
    steps:
      - name: medical_days
        when: medical_days_weight IS NULL
        lookup: {table: network_stay_weights, match: {basis: basis, service: "'medical'"}}
        otherwise: medical_days_weight
      - name: surgical_days
        when: surgical_days_weight IS NULL
        lookup: {table: network_stay_weights, match: {basis: basis, service: "'surgical'"}}
        otherwise: surgical_days_weight
      - name: intensive_days
        when: intensive_days_weight IS NULL
        lookup: {table: network_stay_weights, match: {basis: basis, service: "'intensive'"}}
        otherwise: intensive_days_weight
      - require: ABS(medical_days + surgical_days + intensive_days - 1) < 0.0001
        message: the weights of Table W do not add up to 100%

      - over: hospitals
        sum:
          hospital_rows: 1
          inpatient_total: inpatient_volume
          outpatient_total: COALESCE(outpatient_volume, inpatient_volume)
      - {name: has_hospitals, formula: hospital_rows > 0}
      - require: NOT has_hospitals OR (inpatient_total > 0 AND outpatient_total > 0)
        message: the hospitals' inpatient or outpatient volumes are all zero

      - over: hospitals
        steps:
          - {name: has_per_diem, formula: "COALESCE(medical_per_diem, surgical_per_diem, intensive_per_diem) IS NOT NULL"}
          - {require: has_per_diem OR inpatient_billed IS NOT NULL, message: give a per diem or inpatient_billed}
          - require: (outlier_threshold IS NULL) = (outlier_billed IS NULL)
            message: give both outlier_threshold and outlier_billed, or neither
          - {require: minimum_discount <= maximum_discount, message: minimum_discount is above maximum_discount}
          - require: NOT has_per_diem OR prevailing_per_diem IS NOT NULL OR network_zip IS NOT NULL
            message: a per diem needs the network's prevailing_per_diem or network_zip
          - name: listed_per_diem
            when: has_per_diem AND prevailing_per_diem IS NULL
            lookup: {table: network_prevailing_charges, match: {zip: "LEFT(network_zip, 3)", charge: "'per_diem'"}}
          - {name: per_diem, formula: "COALESCE(prevailing_per_diem, listed_per_diem)", optional: true}
          - {name: billed_stay, formula: inpatient_billed * charge_level, optional: true}

          - {line: "1.1", name: medical_stay, formula: "COALESCE(medical_per_diem / per_diem, billed_stay)", optional: true, round: 4}
          - {line: "1.2", name: surgical_stay, formula: "COALESCE(surgical_per_diem / per_diem, billed_stay)", optional: true, round: 4}
          - {line: "1.3", name: intensive_stay, formula: "COALESCE(intensive_per_diem / per_diem, billed_stay)", optional: true, round: 4}
          # A kind of stay that has no price drops out, with its weight.
          - {name: medical_part, formula: "COALESCE(medical_stay * medical_days, 0)", round: 4}
          - {name: surgical_part, formula: "COALESCE(surgical_stay * surgical_days, 0)", round: 4}
          - {name: intensive_part, formula: "COALESCE(intensive_stay * intensive_days, 0)", round: 4}
          - name: priced_days
            formula: >-
              CASE WHEN medical_stay IS NULL THEN 0 ELSE medical_days END
              + CASE WHEN surgical_stay IS NULL THEN 0 ELSE surgical_days END
              + CASE WHEN intensive_stay IS NULL THEN 0 ELSE intensive_days END
          - line: "1.6"
            name: calculated_factor
            when: has_per_diem
            formula: (medical_part + surgical_part + intensive_part) / priced_days
            otherwise: billed_stay
            round: 4

          - name: medical_outliers
            when: outlier_threshold IS NOT NULL AND basis = 'medical'
            lookup:
              table: network_medical_outliers
              match: {areas: "CASE WHEN network_area IN ('E', 'F') THEN 'E-F' ELSE 'A-D' END"}
              interpolate: {threshold: outlier_threshold}
            otherwise: 0
          - line: "1.8"
            name: outlier_share
            when: outlier_threshold IS NOT NULL AND basis = 'stop_loss'
            lookup: {table: network_stop_loss_outliers, interpolate: {deductible: specific_deductible, threshold: outlier_threshold}}
            otherwise: medical_outliers
            round: 4
          - line: "1.9"
            name: with_outliers
            label: Pricing factor with outliers
            formula: calculated_factor * (1 - outlier_share) + COALESCE(outlier_billed, 0) * charge_level * outlier_share
            round: 4
          - line: "1.11"
            name: adjusted_factor
            label: Adjusted hospital pricing factor
            formula: >-
              GREATEST(LEAST(with_outliers, COALESCE((1 - minimum_discount) * charge_level, with_outliers)),
              COALESCE((1 - maximum_discount) * charge_level, 0))
            round: 4

          - {name: inpatient_weighted, formula: adjusted_factor * inpatient_volume / inpatient_total, round: 4}
          - name: outpatient_weighted
            formula: outpatient_billed * charge_level * COALESCE(outpatient_volume, inpatient_volume) / outpatient_total
            round: 4
        sum: {inpatient_sum: inpatient_weighted, outpatient_sum: outpatient_weighted}

      - {line: 2.D, name: inpatient_pricing, label: Inpatient pricing factor, when: has_hospitals, formula: inpatient_sum, round: 4}
      - {line: 2.D, name: outpatient_pricing, label: Outpatient pricing factor, when: has_hospitals, formula: outpatient_sum, round: 4}
      - line: 2.E
        name: inpatient_weight
        when: inpatient_share IS NULL
        lookup: {table: network_hospital_weights, match: {basis: basis, service: "'inpatient'"}}
        otherwise: inpatient_share
      - {name: inpatient_part, when: has_hospitals, formula: inpatient_pricing * inpatient_weight, round: 4}
      - {name: outpatient_part, when: has_hospitals, formula: outpatient_pricing * (1 - inpatient_weight), round: 4}
      - {line: 2.F, name: hospital_pricing, label: Hospital pricing factor, when: has_hospitals, formula: inpatient_part + outpatient_part, round: 4}
