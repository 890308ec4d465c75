# Rate tables of real filings, model-labelled from the page images before their drafts were seen.
# Each is its first page, the values that it prints in all (where they were counted), and some of its cells.
# A cell is what one would look it up by (on its page, in its row, above its column), and then its value.
# A number must meet a number or a band.
tuning:
  aetna_pa/para0[12].pdf:
    - {page: 1, values: 4050, cells: [[PARA01, "14034282", 10, 240.82], [PARA01, "14034282", 70, 1137.34]]}
  grange_ky_auto.pdf:
    - {page: 9, values: 8, cells: [[BI, 303], [UNB, 86], [COLL, 242]]}
    - {page: 10, cells: [[Grange, 3, BI, 0.9], [Intra-Agency Transfer, 45, COLL, 1]]}
    - {page: 13, cells: [["N", -5, 7, MP, 2, BI, 1]]}
    - {page: 23, cells: [[ACUR, 25-50, OTC, 1.218], [AVTI, 50-50, BI, 0.833]]}
    - {page: 32, values: 4, cells: [[Legacy, 292], [Boost, 282]]}
    - {page: 33, values: 121, cells: [[0, 2.587], [40, 0.918]]}
  mapfre_ho_rate_pages.pdf:  # the first ten of its tables in a random order
    - {page: 4, values: 8, cells: [[Fire, 172], [Theft, 5]]}
    - {page: 6, cells: [[1, HO3, Fire, 0.01], [59, HO3, Theft, 0.59]]}
    - {page: 114, cells: [[HO3, "06001", Fire, 1.015], [HO3, "06078", Theft, 1.044]]}
    - {page: 139, cells: [[HO3, "09", Fire, 1.761], [HO4, 8B, Theft, 1.513]]}
    - {page: 170, values: 48, cells: [[HO3, AF08, Fire, 0.9], [HO6, "N", Theft, 1]]}
    - {page: 173, values: 32, cells: [[HO3, "Yes", Liability, 1.112], [HO6, N/A, Theft, 1]]}
    - {page: 196, values: 1, cells: [[31]]}
    - {page: 240, cells: [[2500, "N", 40], [50000, "Y", 316]]}
    - {page: 247, values: 1, cells: [[10]]}
    - {page: 249, values: 11, cells: [[1, 1], [50, 0.9]]}
  travelers_mi_wc.pdf:
    - {page: 2, cells: [[Casualty Insurance Company of America, "0005", Rate, 2.56], [Casualty Insurance Company of America, "4902", D Ratio, 0.49]]}
    - {page: 36, values: 4, cells: [[100000, 0.051], [2000000, 0.075]]}
    - {page: 36, cells: [[Executive Officers, Minimum, 608], [Partners, 24900]]}
    - {page: 36, values: 42, cells: [[500, A, 0.18], [2500, G, 0.063]]}
    - {page: 43, values: 96, cells: [[1000, 19750], [2750000, 296250]]}
    - {page: 105, values: 76, cells: [[10200, 0.001], [50000000, 0.075]]}
    - {page: 106, values: 730, cells: [[1, January, Ratio, 0.003], [30, June, Ratio, 0.496]]}
    - {page: 108, values: 730, cells: [[1, Percentages, 0.05], [90, Factor, 1.4194]]}
    - {page: 209, values: 6, cells: [[0, Modification, -0.05], [2, Rating, 1.05]]}
    - {page: 229, values: 7, cells: [[A, C], [G, G]]}
    - {page: 235, cells: [["0005", C], ["6306", F], ["6319", F]]}
set_aside:
  irs_table_s.pdf:
    - {page: 1, values: 33000, cells: [[2.2, 0, Annuity, 35.7962], [2.4, 109, Remainder, 0.98828]]}
  star_health_assure.pdf:
    - {page: 7, values: 3, cells: [[750000, 100000], [20000000, 400000]]}
    - {page: 7, values: 2, cells: [[2500000, 200000], [5000000, 400000]]}
    - {page: 7, values: 10, cells: [[750000, Individual, 1500], [10000000, Floater, 15000]]}
    - {page: 9, values: 4, cells: [[300, 0.04], [1000, 0.2]]}
    - {page: 9, values: 4, cells: [[1000000, 100000, 0.55], [2500000, 50000, 0.35]]}
  mapfre_ho_rate_pages.pdf:  # the first ten of its tables in a random order
    - {page: 154, values: 48, cells: [[HO3, "Y", Fire, 0.851], [HO6, "Y", Theft, 0.75]]}
    - {page: 164, values: 144, cells: [[HO3, 5000, Liability, 1.0113], [HO6, 2000, Theft, 1.0084]]}
    - {page: 166, values: 72, cells: [[HO3, Central Station, Theft, 0.97], [HO6, Local, Fire, 0.994]]}
    - {page: 175, values: 64, cells: [[HO3, Major, Wind/Hail, 2.13], [HO6, N/A, Theft, 1]]}
    - {page: 176, values: 48, cells: [[HO3, "Yes", Wind/Hail, 1.15], [HO6, N/A, Theft, 1]]}
    - {page: 187, values: 48, cells: [[HO3, "Yes", Hurricane, 0.98], [HO6, "Yes", Wind/Hail, 0.97]]}
    - {page: 188, values: 96, cells: [[HO3, 1, Fire, 1.471], [HO6, 5, Other, 4.492]]}
    - {page: 209, values: 2, cells: [[0.25, 0.03], [0.5, 0.06]]}
    - {page: 217, cells: [[1, 100000, 1000, 95], [2, 300000, 1000, 177.7]]}
    - {page: 223, cells: [[100000, 1000, 34.12], [1000000, 5000, 125.02]]}
  travelers_mi_wc.pdf:
    - {page: 37, cells: [[200, 500, 0.002], [9000, 10000, 0.029], [300, 75]]}
    - {page: 37, values: 60, cells: [[200000, Factor, Program I, 1.31], [10000000, Minimum, Program II, 300]]}
    - {page: 38, values: 11, cells: [[Standard Fire, 0.007], [Phoenix, 0.011]]}
    - {page: 39, values: 7, cells: [[A, 3999], [G, 24870]]}
    - {page: 39, values: 7, cells: [[A, 4448], [G, 27521]]}
    - {page: 39, cells: [[State, 1.034], [Federal, 1.056]]}
    - {page: 39, cells: [[25000, A, 0.274], [10000000, G, 0.016]]}
    - {page: 39, cells: [[25000, A, 0.314], [10000000, G, 0.017]]}
    - {page: 40, values: 73, cells: [[5000, 0.327], [40000000, 0.255]]}
    - {page: 41, values: 77, cells: [[1000, 0.04], [200000000, 0.8]]}
    - {page: 41, values: 6, cells: [[State Per Claim, 197000], [Expected Loss Factor, 0.61]]}
    - {page: 42, values: 73, cells: [[5000, 0.262], [40000000, 0.19]]}
    - {page: 225, values: 12, cells: [[Premises, Credit, 0.1], [Peculiarities, Debit, 0.1]]}
