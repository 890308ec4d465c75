# The Kansas City network, which the filing works through both sets of provider worksheets.
examples:
  - name: Provider discounts on all claims
    worksheet: network_discount
    row: &kansas_city
      network_area: D
      prevailing_per_diem: 8984
      surgical_unit_value: 84.71
      medical_unit_value: 62.87
      pathology_unit_value: 59.45
      radiology_unit_value: 141.65
    printed:
      inpatient_pricing: 74.70%
      outpatient_pricing: 80.25%
      hospital_pricing: 77.48%
      surgical_pricing: 80.5%
      radiology_pricing: 96.0%
      pathology_pricing: 59.1%
      medical_pricing: 73.0%
      physician_pricing: 77.70%
      network_pricing: 80.93%
      network_discount: 19.07%
    children: &contracts
      hospitals:
        - hospital: St. Mary's
          inpatient_volume: 3500
          outpatient_volume: 3000
          medical_per_diem: 4200
          surgical_per_diem: 4700
          intensive_per_diem: 6600
          outlier_threshold: 50000
          outlier_billed: 80%
          minimum_discount: 10%
          outpatient_billed: 85%
        - hospital: St. Luke's Medical Center
          inpatient_volume: 3500
          outpatient_volume: 2500
          medical_per_diem: 6600
          surgical_per_diem: 6600
          intensive_per_diem: 6600
          minimum_discount: 10%
          maximum_discount: 30%
          outpatient_billed: 75%
        - {hospital: Doctor's Hospital, inpatient_volume: 1500, outpatient_volume: 2500, inpatient_billed: 80%, outpatient_billed: 80%}
        - {hospital: Northwest Hospital, inpatient_volume: 1500, outpatient_volume: 2000, inpatient_billed: 85%, outpatient_billed: 80%}
      fees:  # the procedures that the filing's fee analysis compares, in its order, without their codes
        - {category: surgical, frequency: 0.00527, relative_value: 3.33, fee: 92.14}
        - {category: surgical, frequency: 0.02857, relative_value: 3.01, fee: 89.44}
        - {category: surgical, frequency: 0.00225, relative_value: 4.30, fee: 153.12}
        - {category: surgical, frequency: 0.00324, relative_value: 6.45, fee: 353.65}
        - {category: surgical, frequency: 0.00273, relative_value: 2.49, fee: 136.86}
        - {category: surgical, frequency: 0.00145, relative_value: 3.12, fee: 173.44}
        - {category: surgical, frequency: 0.02722, relative_value: 2.36, fee: 69.11}
        - {category: surgical, frequency: 0.02774, relative_value: 3.18, fee: 81.30}
        - {category: surgical, frequency: 0.00031, relative_value: 14.31, fee: 829.26}
        - {category: surgical, frequency: 0.00017, relative_value: 34.03, fee: 3533.83}
        - {category: surgical, frequency: 0.00976, relative_value: 1.68, fee: 82.66}
        - {category: surgical, frequency: 0.03520, relative_value: 2.34, fee: 96.21}
        - {category: surgical, frequency: 0.00066, relative_value: 18.14, fee: 692.40}
        - {category: surgical, frequency: 0.00027, relative_value: 37.80, fee: 3612.41}
        - {category: surgical, frequency: 0.00032, relative_value: 23.18, fee: 2914.59}
        - {category: surgical, frequency: 0.00006, relative_value: 28.87, fee: 3001.31}
        - {category: surgical, frequency: 0.00072, relative_value: 43.27, fee: 5490.43}
        - {category: surgical, frequency: 0.00143, relative_value: 46.19, fee: 5964.67}
        - {category: surgical, frequency: 0.00073, relative_value: 13.85, fee: 844.16}
        - {category: surgical, frequency: 0.00046, relative_value: 20.98, fee: 1982.36}
        - {category: surgical, frequency: 0.00083, relative_value: 19.83, fee: 2857.67}
        - {category: surgical, frequency: 0.00026, relative_value: 14.73, fee: 2051.46}
        - {category: surgical, frequency: 0.00024, relative_value: 19.58, fee: 2448.46}
        - {category: surgical, frequency: 0.00074, relative_value: 18.55, fee: 2188.31}
        - {category: surgical, frequency: 0.00063, relative_value: 20.61, fee: 3008.08}
        - {category: surgical, frequency: 0.00165, relative_value: 19.28, fee: 2489.11}
        - {category: surgical, frequency: 0.00046, relative_value: 29.57, fee: 4403.72}
        - {category: surgical, frequency: 0.00043, relative_value: 13.14, fee: 991.85}
        - {category: surgical, frequency: 0.00060, relative_value: 18.85, fee: 2222.19}
        - {category: surgical, frequency: 0.00601, relative_value: 3.42, fee: 331.98}
        - {category: surgical, frequency: 0.00011, relative_value: 70.07, fee: 6016.17}
        - {category: surgical, frequency: 0.00003, relative_value: 86.25, fee: 5760.08}
        - {category: surgical, frequency: 0.00018, relative_value: 33.20, fee: 3520.27}
        - {category: surgical, frequency: 0.00199, relative_value: 0.69, fee: 86.72}
        - {category: surgical, frequency: 0.00027, relative_value: 35.49, fee: 760.16}
        - {category: surgical, frequency: 0.42693, relative_value: 0.15, fee: 8.13}
        - {category: surgical, frequency: 0.00267, relative_value: 1.54, fee: 250.67}
        - {category: surgical, frequency: 0.00062, relative_value: 8.98, fee: 902.42}
        - {category: surgical, frequency: 0.00032, relative_value: 7.77, fee: 917.33}
        - {category: surgical, frequency: 0.00892, relative_value: 9.86, fee: 807.58}
        - {category: surgical, frequency: 0.00013, relative_value: 32.66, fee: 2376.65}
        - {category: surgical, frequency: 0.00012, relative_value: 40.06, fee: 3169.32}
        - {category: surgical, frequency: 0.00883, relative_value: 11.40, fee: 910.55}
        - {category: surgical, frequency: 0.00446, relative_value: 15.33, fee: 1289.95}
        - {category: surgical, frequency: 0.00061, relative_value: 15.42, fee: 1394.29}
        - {category: surgical, frequency: 0.00024, relative_value: 21.93, fee: 1792.66}
        - {category: surgical, frequency: 0.00062, relative_value: 21.94, fee: 2677.47}
        - {category: surgical, frequency: 0.00504, relative_value: 5.75, fee: 333.33}
        - {category: surgical, frequency: 0.00014, relative_value: 24.80, fee: 2544.68}
        - {category: surgical, frequency: 0.00275, relative_value: 4.46, fee: 157.18}
        - {category: surgical, frequency: 0.00120, relative_value: 10.98, fee: 573.16}
        - {category: surgical, frequency: 0.00142, relative_value: 6.19, fee: 346.88}
        - {category: surgical, frequency: 0.00004, relative_value: 48.17, fee: 4723.51}
        - {category: surgical, frequency: 0.00347, relative_value: 4.57, fee: 323.84}
        - {category: surgical, frequency: 0.00354, relative_value: 3.24, fee: 176.14}
        - {category: surgical, frequency: 0.00050, relative_value: 30.18, fee: 3154.43}
        - {category: surgical, frequency: 0.00018, relative_value: 25.02, fee: 3040.60}
        - {category: surgical, frequency: 0.00901, relative_value: 1.41, fee: 138.21}
        - {category: surgical, frequency: 0.00478, relative_value: 57.26, fee: 2817.02}
        - {category: surgical, frequency: 0.00276, relative_value: 63.44, fee: 3318.37}
        - {category: surgical, frequency: 0.00042, relative_value: 11.29, fee: 780.48}
        - {category: surgical, frequency: 0.00023, relative_value: 6.47, fee: 891.59}
        - {category: surgical, frequency: 0.00007, relative_value: 65.19, fee: 7058.16}
        - {category: surgical, frequency: 0.00082, relative_value: 4.45, fee: 181.56}
        - {category: surgical, frequency: 0.00034, relative_value: 5.88, fee: 518.96}
        - {category: surgical, frequency: 0.00045, relative_value: 28.89, fee: 3930.83}
        - {category: surgical, frequency: 0.00012, relative_value: 38.87, fee: 4598.84}
        - {category: surgical, frequency: 0.00004, relative_value: 37.96, fee: 4753.32}
        - {category: surgical, frequency: 0.00042, relative_value: 41.05, fee: 4059.56}
        - {category: surgical, frequency: 0.00085, relative_value: 12.66, fee: 1318.41}
        - {category: surgical, frequency: 0.00179, relative_value: 9.70, fee: 1093.48}
        - {category: surgical, frequency: 0.00061, relative_value: 20.76, fee: 1673.41}
        - {category: surgical, frequency: 0.00047, relative_value: 34.38, fee: 1789.95}
        - {category: surgical, frequency: 0.01243, relative_value: 1.53, fee: 58.27}
        - {category: surgical, frequency: 0.00108, relative_value: 4.92, fee: 575.87}
        - {category: radiology, frequency: 0.01423, relative_value: 16.19, fee: 2273.19}
        - {category: radiology, frequency: 0.09145, relative_value: 0.66, fee: 110.85}
        - {category: radiology, frequency: 0.14218, relative_value: 0.86, fee: 130.13}
        - {category: radiology, frequency: 0.01582, relative_value: 10.85, fee: 1807.30}
        - {category: radiology, frequency: 0.04844, relative_value: 0.91, fee: 112.46}
        - {category: radiology, frequency: 0.01975, relative_value: 11.84, fee: 1752.68}
        - {category: radiology, frequency: 0.02674, relative_value: 8.18, fee: 1219.33}
        - {category: radiology, frequency: 0.01866, relative_value: 4.02, fee: 427.33}
        - {category: radiology, frequency: 0.01297, relative_value: 4.26, fee: 334.14}
        - {category: radiology, frequency: 0.04552, relative_value: 3.61, fee: 377.54}
        - {category: radiology, frequency: 0.02939, relative_value: 3.58, fee: 329.34}
        - {category: pathology, frequency: 0.03745, relative_value: 1.78, fee: 57.98}
        - {category: pathology, frequency: 0.08096, relative_value: 1.04, fee: 40.24}
        - {category: pathology, frequency: 0.03902, relative_value: 1.30, fee: 54.45}
        - {category: pathology, frequency: 0.00695, relative_value: 1.23, fee: 52.07}
        - {category: pathology, frequency: 0.07550, relative_value: 0.60, fee: 15.39}
        - {category: pathology, frequency: 0.01939, relative_value: 0.81, fee: 22.48}
        - {category: pathology, frequency: 0.00647, relative_value: 1.68, fee: 73.37}
        - {category: pathology, frequency: 0.07241, relative_value: 2.95, fee: 106.52}
        - {category: pathology, frequency: 0.00437, relative_value: 6.71, fee: 171.61}
        - {category: medical, frequency: 0.00281, relative_value: 4.30, fee: 113.49}
        - {category: medical, frequency: 0.00479, relative_value: 2.46, fee: 78.23}
        - {category: medical, frequency: 0.00849, relative_value: 3.58, fee: 96.62}
        - {category: medical, frequency: 0.00242, relative_value: 2.06, fee: 56.75}
        - {category: medical, frequency: 0.01433, relative_value: 0.51, fee: 85.90}
        - {category: medical, frequency: 0.00742, relative_value: 0.25, fee: 42.94}
        - {category: medical, frequency: 0.00178, relative_value: 2.36, fee: 496.90}
        - {category: medical, frequency: 0.00062, relative_value: 1.28, fee: 299.07}
        - {category: medical, frequency: 0.00083, relative_value: 0.56, fee: 211.65}
        - {category: medical, frequency: 0.00047, relative_value: 52.11, fee: 1110.38}
        - {category: medical, frequency: 0.00269, relative_value: 1.02, fee: 81.28}
        - {category: medical, frequency: 0.00155, relative_value: 1.76, fee: 124.24}
        - {category: medical, frequency: 0.04565, relative_value: 0.19, fee: 138.03}
        - {category: medical, frequency: 0.01016, relative_value: 0.32, fee: 18.41}
        - {category: medical, frequency: 0.00180, relative_value: 1.88, fee: 105.82}
        - {category: medical, frequency: 0.00507, relative_value: 1.64, fee: 105.82}
        - {category: medical, frequency: 0.00965, relative_value: 0.17, fee: 15.34}
        - {category: medical, frequency: 0.01291, relative_value: 0.45, fee: 16.88}
        - {category: medical, frequency: 0.01035, relative_value: 0.36, fee: 15.34}
        - {category: medical, frequency: 0.00883, relative_value: 2.16, fee: 84.35}
        - {category: medical, frequency: 0.02098, relative_value: 3.13, fee: 110.42}
        - {category: medical, frequency: 0.01086, relative_value: 4.80, fee: 159.50}
        - {category: medical, frequency: 0.00304, relative_value: 5.95, fee: 214.72}
        - {category: medical, frequency: 0.00779, relative_value: 0.56, fee: 39.88}
        - {category: medical, frequency: 0.02613, relative_value: 1.24, fee: 56.75}
        - {category: medical, frequency: 0.16689, relative_value: 2.09, fee: 72.07}
        - {category: medical, frequency: 0.09913, relative_value: 3.08, fee: 105.82}
        - {category: medical, frequency: 0.01150, relative_value: 4.15, fee: 170.25}
        - {category: medical, frequency: 0.00249, relative_value: 4.03, fee: 242.32}
        - {category: medical, frequency: 0.00407, relative_value: 5.92, fee: 297.53}
        - {category: medical, frequency: 0.00485, relative_value: 1.15, fee: 95.08}
        - {category: medical, frequency: 0.01793, relative_value: 2.10, fee: 128.82}
        - {category: medical, frequency: 0.00886, relative_value: 3.02, fee: 190.17}
        - {category: medical, frequency: 0.00284, relative_value: 2.09, fee: 111.96}
        - {category: medical, frequency: 0.00149, relative_value: 2.58, fee: 150.30}
        - {category: medical, frequency: 0.00609, relative_value: 3.52, fee: 191.71}
        - {category: medical, frequency: 0.00677, relative_value: 5.20, fee: 251.52}
        - {category: medical, frequency: 0.00225, relative_value: 6.36, fee: 317.47}
        - {category: medical, frequency: 0.00109, relative_value: 4.70, fee: 276.07}
        - {category: medical, frequency: 0.00060, relative_value: 5.68, fee: 346.61}
        - {category: medical, frequency: 0.00409, relative_value: 1.83, fee: 173.31}
        - {category: medical, frequency: 0.00415, relative_value: 3.45, fee: 259.19}
        - {category: medical, frequency: 0.00405, relative_value: 5.01, fee: 386.49}
        - {category: medical, frequency: 0.00193, relative_value: 7.86, fee: 427.90}
        - {category: medical, frequency: 0.00218, relative_value: 3.19, fee: 138.03}
        - {category: medical, frequency: 0.00161, relative_value: 3.71, fee: 151.83}
        - {category: medical, frequency: 0.00513, relative_value: 2.31, fee: 67.48}
        - {category: medical, frequency: 0.00567, relative_value: 2.57, fee: 72.07}
        - {category: medical, frequency: 0.00497, relative_value: 2.56, fee: 78.23}
        - {category: medical, frequency: 0.00817, relative_value: 2.81, fee: 115.03}
        - {category: medical, frequency: 0.01405, relative_value: 3.07, fee: 125.75}

  - name: Provider discounts on stop loss claims
    worksheet: network_quote
    row:
      <<: *kansas_city
      deductible: 25000
      network_utilization: 80%
      # The rest of the group is made up, and bears on none of the figures.
      effective_date: 2013-07-01
      area: E
      sic: "2711"
      underwriting_type: II
      net_to_underwriter: 1
      retention: 0
    children:
      <<: *contracts
      census: [{age: 42, sex: F, has_dependents: Y, count: 100}]
    printed:
      inpatient_pricing: 76.79%
      hospital_pricing: 77.83%
      physician_pricing: 77.55%
      network_pricing: 79.09%
      network_discount: 20.91%
      in_network_factor: 75.1%
      in_network_part: 60.1%
      premium_factor: 80.1%
