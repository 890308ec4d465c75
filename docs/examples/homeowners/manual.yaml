# American Commerce Insurance Company (MAPFRE), Connecticut homeowners rate pages, SERFF AMEC-134363726.
# Put that filing's PDF beside this file as filing.pdf. An illustration of the format, not rates to sell.
format: 1
name: Connecticut homeowners, 2025
line: homeowners
effective: {from: 2025-08-18}
include: [tables.yaml, worksheet.yaml]

inputs:
  groups:
    description: The policies to rate. Codes are spelt as the filing prints them.
    date: effective_date
    columns:
      group_id: {type: text, description: The policy's id.}
      effective_date: {type: date}
      form: {type: code, values: {HO3: [], HO4: [], HO6: []}}
      policy_tier: {type: integer}
      zip: {type: digits, widths: [5]}
      coverage_a: {type: number, optional: true, description: Blank for HO4.}
      coverage_b: {type: number, default: 0}
      coverage_c: {type: number}
      coverage_d: {type: number}
      coverage_e: {type: number}
      coverage_f: {type: number}
      deductible: {type: number}
      hurricane_deductible: {type: number, optional: true, description: "For HO3: dollars, or a share such as 0.02."}
      wind_hail_deductible: {type: number, optional: true, description: "For HO3: dollars, or a share such as 0.02."}
      feet_to_coast: {type: integer, optional: true}
      protection_class: {type: code, description: "As printed: 04, 10W, 8B."}
      year_built: {type: integer}
      prior_claims: {type: integer, default: 0}
      years_loss_free: {type: integer, default: 0}
      roof_rating: {type: code, default: N/A, description: "-2 to 2. N/A has a factor of its own."}
      umbrella_limit: {type: number, default: 0}
      experience_factor: {type: number, default: 1, description: The factor that caps a renewal's change.}
      roof: {type: code, default: Asphalt/Fiberglass}
      usage: {type: code, default: Primary}
      tree_overhang: {type: code, default: No Overhang}
      account: &code_n {type: code, default: N}
      affinity: *code_n
      association: *code_n
      fire_alarm: &code_none {type: code, default: None}
      burglar_alarm: *code_none
      oil_tank: *code_none
      sprinklers: &code_no {type: code, default: "No"}
      lightning_protection: *code_no
      gated_community: *code_no
      pool: *code_no
      trampoline: *code_no
      solar_panels: *code_no
      yard_debris: *code_no
      fireplace: *code_no
      truss_bracing: *code_no
      gable_bracing: *code_no
      hurricane_shutters: *code_no
      plywood_shutters: *code_no
      hurricane_straps: *code_no
      reinforced_doors: *code_no
      laminated_windows: *code_no
