# The filing's "Rate Order of Calculation", up to the final peril premium. Line numbers are its exhibits.
# It states no rounding, and no rule between printed limits: this rounds once, and interpolates.
worksheets:
  peril_premium:
    input: groups
    tiers: [fire, water_non_weather, water_weather, wind_hail, hurricane, liability, other, theft]  # `tier` is the peril
    steps:
      - require: form = 'HO4' OR coverage_a IS NOT NULL
        message: an {form} policy needs a coverage_a
      - {name: home_age, formula: YEAR(effective_date) - year_built}
      - {name: base_coverage, formula: CASE WHEN form = 'HO3' THEN coverage_a ELSE coverage_c END}
      - {line: 1, name: base_rate, lookup: {table: base_rate, match: {peril: tier}}}
      - {line: 2, name: policy_type_factor, lookup: {table: policy_type, match: {form: form, peril: tier}}}
      - {line: 3, name: tier_factor, lookup: {table: tier, match: {form: form, peril: tier, tier: policy_tier}}}
      - line: 4
        name: amount_ho3_factor
        when: form = 'HO3'
        lookup: {table: amount_ho3, match: {form: form, peril: tier, deductible: deductible}, interpolate: {limit: coverage_a}}
        otherwise: 1
      - line: 5
        name: amount_ho4_ho6_factor
        when: form <> 'HO3'
        lookup: {table: amount_ho4_ho6, match: {form: form, peril: tier, deductible: deductible}, interpolate: {limit: coverage_c}}
        otherwise: 1
      - line: 6
        name: hurricane_deductible_factor
        when: form = 'HO3'
        lookup: {table: hurricane_deductible, match: {form: form, peril: tier, deductible: hurricane_deductible}, interpolate: {limit: coverage_a}}
        otherwise: 1
      - line: 7
        name: wind_hail_deductible_factor
        when: form = 'HO3'
        lookup: {table: wind_hail_deductible, match: {form: form, peril: tier, deductible: wind_hail_deductible}, interpolate: {limit: coverage_a}}
        otherwise: 1
      - {line: 8, name: territory_factor, lookup: {table: territory, match: {form: form, peril: tier, zip: zip}}}
      - line: 9
        name: coast_factor
        when: feet_to_coast IS NOT NULL
        lookup: {table: coast, match: {form: form, peril: tier, feet: feet_to_coast}}
        otherwise: 1
      - {line: 10, name: protection_class_factor, lookup: {table: protection_class, match: {form: form, peril: tier, answer: protection_class}}}
      - {line: 11, name: home_age_factor, lookup: {table: home_age, match: {form: form, peril: tier, age: home_age}}}
      - {line: 12, name: year_built_factor, lookup: {table: year_built, match: {form: form, peril: tier, year: year_built}}}
      - {line: 13, name: account_factor, lookup: {table: account, match: {form: form, peril: tier, answer: account}}}
      - {line: 14, name: roof_type_factor, lookup: {table: roof_type, match: {form: form, peril: tier, answer: roof}}}
      - {line: 15, name: usage_factor, lookup: {table: usage, match: {form: form, peril: tier, answer: usage}}}
      - line: 16
        name: coverage_a_factor
        when: form = 'HO6'
        lookup: {table: coverage_a, match: {form: form, peril: tier}, interpolate: {limit: coverage_a}}
        otherwise: 1
      - line: 17
        name: coverage_b_factor
        when: form = 'HO3'
        lookup: {table: coverage_b, match: {form: form, peril: tier, percent: 100 * coverage_b / coverage_a}}
        otherwise: 1
      - line: 18
        name: coverage_c_factor
        when: form = 'HO3'
        lookup: {table: coverage_c, match: {form: form, peril: tier, percent: 100 * coverage_c / coverage_a}}
        otherwise: 1
      - {line: 19, name: coverage_d_factor, lookup: {table: coverage_d, match: {form: form, peril: tier, percent: 100 * coverage_d / base_coverage}}}
      - {line: 20, name: coverage_e_factor, lookup: {table: coverage_e, match: {form: form, peril: tier, limit: coverage_e}}}
      - {line: 21, name: coverage_f_factor, lookup: {table: coverage_f, match: {form: form, peril: tier, limit: coverage_f}}}
      - {line: 22, name: fire_alarm_factor, lookup: {table: fire_alarm, match: {form: form, peril: tier, answer: fire_alarm}}}
      - {line: 23, name: burglar_alarm_factor, lookup: {table: burglar_alarm, match: {form: form, peril: tier, answer: burglar_alarm}}}
      - {line: 24, name: sprinklers_factor, lookup: {table: sprinklers, match: {form: form, peril: tier, answer: sprinklers}}}
      - {line: 25, name: lightning_protection_factor, lookup: {table: lightning_protection, match: {form: form, peril: tier, answer: lightning_protection}}}
      - {line: 26, name: gated_community_factor, lookup: {table: gated_community, match: {form: form, peril: tier, answer: gated_community}}}
      - {line: 27, name: affinity_factor, lookup: {table: affinity, match: {form: form, peril: tier, answer: affinity}}}
      - {line: 28, name: association_factor, lookup: {table: association, match: {form: form, peril: tier, answer: association}}}
      - line: 29
        name: pool_factor
        when: form = 'HO3'
        lookup: {table: pool, match: {form: form, peril: tier, answer: pool}}
        otherwise: 1
      - line: 30
        name: trampoline_factor
        when: form = 'HO3'
        lookup: {table: trampoline, match: {form: form, peril: tier, answer: trampoline}}
        otherwise: 1
      - line: 31
        name: roof_condition_factor
        when: form = 'HO3'
        lookup: {table: roof_condition, match: {form: form, peril: tier, answer: roof_rating}}
        otherwise: 1
      - line: 32
        name: tree_overhang_factor
        when: form = 'HO3'
        lookup: {table: tree_overhang, match: {form: form, peril: tier, answer: tree_overhang}}
        otherwise: 1
      - line: 33
        name: solar_panels_factor
        when: form = 'HO3'
        lookup: {table: solar_panels, match: {form: form, peril: tier, answer: solar_panels}}
        otherwise: 1
      - line: 34
        name: yard_debris_factor
        when: form = 'HO3'
        lookup: {table: yard_debris, match: {form: form, peril: tier, answer: yard_debris}}
        otherwise: 1
      - {line: 35, name: umbrella_factor, lookup: {table: umbrella, match: {form: form, peril: tier, limit: umbrella_limit}}}
      - {line: 36, name: fireplace_factor, lookup: {table: fireplace, match: {form: form, peril: tier, answer: fireplace}}}
      - {line: 37, name: oil_tank_factor, lookup: {table: oil_tank, match: {form: form, peril: tier, answer: oil_tank}}}
      - {line: 38, name: truss_bracing_factor, lookup: {table: truss_bracing, match: {form: form, peril: tier, answer: truss_bracing}}}
      - {line: 39, name: gable_bracing_factor, lookup: {table: gable_bracing, match: {form: form, peril: tier, answer: gable_bracing}}}
      - {line: 40, name: hurricane_shutters_factor, lookup: {table: hurricane_shutters, match: {form: form, peril: tier, answer: hurricane_shutters}}}
      - {line: 41, name: plywood_shutters_factor, lookup: {table: plywood_shutters, match: {form: form, peril: tier, answer: plywood_shutters}}}
      - {line: 42, name: hurricane_straps_factor, lookup: {table: hurricane_straps, match: {form: form, peril: tier, answer: hurricane_straps}}}
      - {line: 43, name: reinforced_doors_factor, lookup: {table: reinforced_doors, match: {form: form, peril: tier, answer: reinforced_doors}}}
      - {line: 44, name: laminated_windows_factor, lookup: {table: laminated_windows, match: {form: form, peril: tier, answer: laminated_windows}}}
      - {line: 45, name: prior_claims_factor, lookup: {table: prior_claims, match: {form: form, peril: tier, claims: prior_claims}}}
      - {line: 46, name: claim_free_factor, lookup: {table: claim_free, match: {form: form, peril: tier, years: years_loss_free}}}

      - {name: lowest_cap, lookup: {table: caps, match: {end: "'low'"}}}
      - {name: highest_cap, lookup: {table: caps, match: {end: "'high'"}}}
      - require: experience_factor BETWEEN lowest_cap AND highest_cap
        message: "experience_factor {experience_factor} is outside {lowest_cap} to {highest_cap}"
      - {line: 47, name: experience, formula: experience_factor}

      - name: peril
        label: Initial peril premium
        formula: >-
          base_rate * policy_type_factor * tier_factor * amount_ho3_factor * amount_ho4_ho6_factor
          * hurricane_deductible_factor * wind_hail_deductible_factor * territory_factor
          * coast_factor * protection_class_factor * home_age_factor * year_built_factor
          * account_factor * roof_type_factor * usage_factor * coverage_a_factor * coverage_b_factor
          * coverage_c_factor * coverage_d_factor * coverage_e_factor * coverage_f_factor
          * fire_alarm_factor * burglar_alarm_factor * sprinklers_factor
          * lightning_protection_factor * gated_community_factor * affinity_factor
          * association_factor * pool_factor * trampoline_factor * roof_condition_factor
          * tree_overhang_factor * solar_panels_factor * yard_debris_factor * umbrella_factor
          * fireplace_factor * oil_tank_factor * truss_bracing_factor * gable_bracing_factor
          * hurricane_shutters_factor * plywood_shutters_factor * hurricane_straps_factor
          * reinforced_doors_factor * laminated_windows_factor * prior_claims_factor
          * claim_free_factor * experience
      - name: all_perils
        formula: >-
          peril_fire + peril_water_non_weather + peril_water_weather + peril_wind_hail
          + peril_hurricane + peril_liability + peril_other + peril_theft
        round: 2
      - {line: 48, name: minimum, lookup: {table: minimum_premium, match: {form: form}}}
      - {name: final_peril_premium, formula: "GREATEST(all_perils, minimum)"}

    output:
      table: rates
      premium: premium
      columns:
        form: {value: form, description: Policy form.}
        premium: {value: final_peril_premium, description: "Final peril premium, for a year."}
