# Worksheet 3, with the fee analysis behind it.
worksheets:
  network_physicians:
    description: The pricing factor of each category of physicians' services, then of all. Needs basis.
    steps:
      - over: fees
        steps:
          - {name: compared, formula: fee IS NOT NULL}
          - name: own_unit_value
            formula: >-
              CASE category WHEN 'surgical' THEN surgical_unit_value WHEN 'medical' THEN medical_unit_value
              WHEN 'pathology' THEN pathology_unit_value ELSE radiology_unit_value END
            optional: true
          - require: NOT compared OR own_unit_value IS NOT NULL OR network_zip IS NOT NULL
            message: "a fee needs the network's {category}_unit_value or network_zip"
          - name: listed_unit_value
            when: compared AND own_unit_value IS NULL
            lookup: {table: network_prevailing_charges, match: {zip: "LEFT(network_zip, 3)", charge: category}}
          - {name: paid, when: compared, formula: frequency * fee, otherwise: 0}
          - name: charged
            when: compared
            formula: frequency * relative_value * COALESCE(own_unit_value, listed_unit_value)
            otherwise: 0
        sum:
          surgical_paid: CASE WHEN category = 'surgical' THEN paid ELSE 0 END
          surgical_charged: CASE WHEN category = 'surgical' THEN charged ELSE 0 END
          radiology_paid: CASE WHEN category = 'radiology' THEN paid ELSE 0 END
          radiology_charged: CASE WHEN category = 'radiology' THEN charged ELSE 0 END
          pathology_paid: CASE WHEN category = 'pathology' THEN paid ELSE 0 END
          pathology_charged: CASE WHEN category = 'pathology' THEN charged ELSE 0 END
          medical_paid: CASE WHEN category = 'medical' THEN paid ELSE 0 END
          medical_charged: CASE WHEN category = 'medical' THEN charged ELSE 0 END

      - {name: surgical_fees, when: surgical_charged > 0, formula: surgical_paid / surgical_charged, round: 3}
      - {name: radiology_fees, when: radiology_charged > 0, formula: radiology_paid / radiology_charged, round: 3}
      - {name: pathology_fees, when: pathology_charged > 0, formula: pathology_paid / pathology_charged, round: 3}
      - {name: medical_fees, when: medical_charged > 0, formula: medical_paid / medical_charged, round: 3}
      - {line: "3.1", name: surgical_pricing, formula: "COALESCE(surgical_factor, surgical_fees)", optional: true}
      - {line: "3.2", name: radiology_pricing, formula: "COALESCE(radiology_factor, radiology_fees)", optional: true}
      - {line: "3.3", name: pathology_pricing, formula: "COALESCE(pathology_factor, pathology_fees)", optional: true}
      - {line: "3.4", name: medical_pricing, formula: "COALESCE(medical_factor, medical_fees)", optional: true}
      - {line: "3.5", name: anesthesia_pricing, formula: "COALESCE(anesthesia_factor, surgical_pricing)", optional: true}

      - name: surgical_share
        when: surgical_weight IS NULL
        lookup: {table: network_physician_weights, match: {basis: basis, service: "'surgical'"}}
        otherwise: surgical_weight
      - name: radiology_share
        when: radiology_weight IS NULL
        lookup: {table: network_physician_weights, match: {basis: basis, service: "'radiology'"}}
        otherwise: radiology_weight
      - name: pathology_share
        when: pathology_weight IS NULL
        lookup: {table: network_physician_weights, match: {basis: basis, service: "'pathology'"}}
        otherwise: pathology_weight
      - name: medical_share
        when: medical_weight IS NULL
        lookup: {table: network_physician_weights, match: {basis: basis, service: "'medical'"}}
        otherwise: medical_weight
      - name: anesthesia_share
        when: anesthesia_weight IS NULL
        lookup: {table: network_physician_weights, match: {basis: basis, service: "'anesthesia'"}}
        otherwise: anesthesia_weight
      - require: ABS(surgical_share + radiology_share + pathology_share + medical_share + anesthesia_share - 1) < 0.0001
        message: the weights of Table Y do not add up to 100%

      # A category that has no price drops out, with its weight.
      - {name: surgical_weighted, formula: "COALESCE(surgical_pricing * surgical_share, 0)", round: 4}
      - {name: radiology_weighted, formula: "COALESCE(radiology_pricing * radiology_share, 0)", round: 4}
      - {name: pathology_weighted, formula: "COALESCE(pathology_pricing * pathology_share, 0)", round: 4}
      - {name: medical_weighted, formula: "COALESCE(medical_pricing * medical_share, 0)", round: 4}
      - {name: anesthesia_weighted, formula: "COALESCE(anesthesia_pricing * anesthesia_share, 0)", round: 4}
      - line: "3.7"
        name: priced_share
        label: Weight of the categories that have a price
        formula: >-
          CASE WHEN surgical_pricing IS NULL THEN 0 ELSE surgical_share END
          + CASE WHEN radiology_pricing IS NULL THEN 0 ELSE radiology_share END
          + CASE WHEN pathology_pricing IS NULL THEN 0 ELSE pathology_share END
          + CASE WHEN medical_pricing IS NULL THEN 0 ELSE medical_share END
          + CASE WHEN anesthesia_pricing IS NULL THEN 0 ELSE anesthesia_share END
      - line: "3.8"
        name: physician_pricing
        label: Physician pricing factor
        when: priced_share > 0
        formula: (surgical_weighted + radiology_weighted + pathology_weighted + medical_weighted + anesthesia_weighted) / priced_share
        round: 4
