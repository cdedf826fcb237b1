# Synthetic air-cooled chillers, for examples and first estimates. No such products exist.
#
# An id gives the capacity in kW at 20 degC supply and 35 degC ambient. From there, capacity rises 2.6 % for each
# kelvin of supply and falls 1.1 % for each kelvin of ambient. COP is 40 % of Carnot's, between 6 K below the supply
# and 14 K above the ambient, with a lift of 25 K at the least. Below 15 degC ambient nothing more is gained.
# Mass is 19 kg x kW^0.78, and the envelope is 3.4 L for each kg.
format: 1
chiller_models:
  - id: syn-chiller-0.5
    synthetic: true
    description: Synthetic air-cooled chiller, 0.5 kW
    mass: 11.1 kg
    envelope_volume: 37.6 L
    rated_flow: 2 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[0.363, 0.363, 0.33, 0.297, 0.265, 0.232], [0.47, 0.47, 0.428, 0.386, 0.343, 0.301], [0.61, 0.61, 0.555, 0.5, 0.445, 0.39], [0.791, 0.791, 0.72, 0.648, 0.577, 0.506]]
      cop: &cop [[3.05, 3.05, 2.37, 1.94, 1.64, 1.42], [4.43, 4.43, 3.17, 2.46, 2.02, 1.71], [4.59, 4.59, 4.59, 3.28, 2.55, 2.09], [4.75, 4.75, 4.75, 4.75, 3.4, 2.64]]
  - id: syn-chiller-1
    synthetic: true
    description: Synthetic air-cooled chiller, 1 kW
    mass: 19 kg
    envelope_volume: 64.6 L
    rated_flow: 4 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[0.725, 0.725, 0.66, 0.595, 0.529, 0.464], [0.941, 0.941, 0.856, 0.771, 0.686, 0.601], [1.22, 1.22, 1.11, 1, 0.89, 0.78], [1.58, 1.58, 1.44, 1.3, 1.15, 1.01]]
      cop: *cop
  - id: syn-chiller-1.5
    synthetic: true
    description: Synthetic air-cooled chiller, 1.5 kW
    mass: 26.1 kg
    envelope_volume: 88.6 L
    rated_flow: 6 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[1.09, 1.09, 0.99, 0.892, 0.794, 0.696], [1.41, 1.41, 1.28, 1.16, 1.03, 0.902], [1.83, 1.83, 1.66, 1.5, 1.33, 1.17], [2.37, 2.37, 2.16, 1.95, 1.73, 1.52]]
      cop: *cop
  - id: syn-chiller-2
    synthetic: true
    description: Synthetic air-cooled chiller, 2 kW
    mass: 32.6 kg
    envelope_volume: 111 L
    rated_flow: 8 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[1.45, 1.45, 1.32, 1.19, 1.06, 0.927], [1.88, 1.88, 1.71, 1.54, 1.37, 1.2], [2.44, 2.44, 2.22, 2, 1.78, 1.56], [3.16, 3.16, 2.88, 2.59, 2.31, 2.02]]
      cop: *cop
  - id: syn-chiller-3
    synthetic: true
    description: Synthetic air-cooled chiller, 3 kW
    mass: 44.8 kg
    envelope_volume: 152 L
    rated_flow: 12 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[2.18, 2.18, 1.98, 1.78, 1.59, 1.39], [2.82, 2.82, 2.57, 2.31, 2.06, 1.8], [3.66, 3.66, 3.33, 3, 2.67, 2.34], [4.75, 4.75, 4.32, 3.89, 3.46, 3.03]]
      cop: *cop
  - id: syn-chiller-4
    synthetic: true
    description: Synthetic air-cooled chiller, 4 kW
    mass: 56 kg
    envelope_volume: 190 L
    rated_flow: 16 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[2.9, 2.9, 2.64, 2.38, 2.12, 1.85], [3.76, 3.76, 3.42, 3.08, 2.74, 2.41], [4.88, 4.88, 4.44, 4, 3.56, 3.12], [6.33, 6.33, 5.76, 5.19, 4.62, 4.05]]
      cop: *cop
  - id: syn-chiller-5
    synthetic: true
    description: Synthetic air-cooled chiller, 5 kW
    mass: 66.7 kg
    envelope_volume: 227 L
    rated_flow: 20 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[3.63, 3.63, 3.3, 2.97, 2.65, 2.32], [4.7, 4.7, 4.28, 3.86, 3.43, 3.01], [6.1, 6.1, 5.55, 5, 4.45, 3.9], [7.91, 7.91, 7.2, 6.48, 5.77, 5.06]]
      cop: *cop
  - id: syn-chiller-6
    synthetic: true
    description: Synthetic air-cooled chiller, 6 kW
    mass: 76.9 kg
    envelope_volume: 261 L
    rated_flow: 24 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[4.35, 4.35, 3.96, 3.57, 3.17, 2.78], [5.64, 5.64, 5.14, 4.63, 4.12, 3.61], [7.32, 7.32, 6.66, 6, 5.34, 4.68], [9.49, 9.49, 8.64, 7.78, 6.93, 6.07]]
      cop: *cop
  - id: syn-chiller-8
    synthetic: true
    description: Synthetic air-cooled chiller, 8 kW
    mass: 96.2 kg
    envelope_volume: 327 L
    rated_flow: 32 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[5.8, 5.8, 5.28, 4.76, 4.23, 3.71], [7.53, 7.53, 6.85, 6.17, 5.49, 4.81], [9.76, 9.76, 8.88, 8, 7.12, 6.24], [12.7, 12.7, 11.5, 10.4, 9.23, 8.09]]
      cop: *cop
  - id: syn-chiller-10
    synthetic: true
    description: Synthetic air-cooled chiller, 10 kW
    mass: 114 kg
    envelope_volume: 389 L
    rated_flow: 40 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[7.25, 7.25, 6.6, 5.95, 5.29, 4.64], [9.41, 9.41, 8.56, 7.71, 6.86, 6.01], [12.2, 12.2, 11.1, 10, 8.9, 7.8], [15.8, 15.8, 14.4, 13, 11.5, 10.1]]
      cop: *cop
  - id: syn-chiller-12
    synthetic: true
    description: Synthetic air-cooled chiller, 12 kW
    mass: 132 kg
    envelope_volume: 449 L
    rated_flow: 48 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[8.7, 8.7, 7.92, 7.13, 6.35, 5.56], [11.3, 11.3, 10.3, 9.25, 8.23, 7.22], [14.6, 14.6, 13.3, 12, 10.7, 9.36], [19, 19, 17.3, 15.6, 13.9, 12.1]]
      cop: *cop
  - id: syn-chiller-15
    synthetic: true
    description: Synthetic air-cooled chiller, 15 kW
    mass: 157 kg
    envelope_volume: 534 L
    rated_flow: 60 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[10.9, 10.9, 9.9, 8.92, 7.94, 6.96], [14.1, 14.1, 12.8, 11.6, 10.3, 9.02], [18.3, 18.3, 16.6, 15, 13.3, 11.7], [23.7, 23.7, 21.6, 19.5, 17.3, 15.2]]
      cop: *cop
  - id: syn-chiller-20
    synthetic: true
    description: Synthetic air-cooled chiller, 20 kW
    mass: 197 kg
    envelope_volume: 668 L
    rated_flow: 80 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[14.5, 14.5, 13.2, 11.9, 10.6, 9.27], [18.8, 18.8, 17.1, 15.4, 13.7, 12], [24.4, 24.4, 22.2, 20, 17.8, 15.6], [31.6, 31.6, 28.8, 25.9, 23.1, 20.2]]
      cop: *cop
  - id: syn-chiller-25
    synthetic: true
    description: Synthetic air-cooled chiller, 25 kW
    mass: 234 kg
    envelope_volume: 795 L
    rated_flow: 100 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[18.1, 18.1, 16.5, 14.9, 13.2, 11.6], [23.5, 23.5, 21.4, 19.3, 17.2, 15], [30.5, 30.5, 27.7, 25, 22.2, 19.5], [39.6, 39.6, 36, 32.4, 28.9, 25.3]]
      cop: *cop
  - id: syn-chiller-30
    synthetic: true
    description: Synthetic air-cooled chiller, 30 kW
    mass: 270 kg
    envelope_volume: 917 L
    rated_flow: 120 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[21.8, 21.8, 19.8, 17.8, 15.9, 13.9], [28.2, 28.2, 25.7, 23.1, 20.6, 18], [36.6, 36.6, 33.3, 30, 26.7, 23.4], [47.5, 47.5, 43.2, 38.9, 34.6, 30.3]]
      cop: *cop
  - id: syn-chiller-40
    synthetic: true
    description: Synthetic air-cooled chiller, 40 kW
    mass: 338 kg
    envelope_volume: 1150 L
    rated_flow: 160 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[29, 29, 26.4, 23.8, 21.2, 18.5], [37.6, 37.6, 34.2, 30.8, 27.4, 24.1], [48.8, 48.8, 44.4, 40, 35.6, 31.2], [63.3, 63.3, 57.6, 51.9, 46.2, 40.5]]
      cop: *cop
  - id: syn-chiller-50
    synthetic: true
    description: Synthetic air-cooled chiller, 50 kW
    mass: 402 kg
    envelope_volume: 1370 L
    rated_flow: 200 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[36.3, 36.3, 33, 29.7, 26.5, 23.2], [47, 47, 42.8, 38.6, 34.3, 30.1], [61, 61, 55.5, 50, 44.5, 39], [79.1, 79.1, 72, 64.8, 57.7, 50.6]]
      cop: *cop
  - id: syn-chiller-60
    synthetic: true
    description: Synthetic air-cooled chiller, 60 kW
    mass: 463 kg
    envelope_volume: 1570 L
    rated_flow: 240 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[43.5, 43.5, 39.6, 35.7, 31.7, 27.8], [56.4, 56.4, 51.4, 46.3, 41.2, 36.1], [73.2, 73.2, 66.6, 60, 53.4, 46.8], [94.9, 94.9, 86.4, 77.8, 69.3, 60.7]]
      cop: *cop
  - id: syn-chiller-80
    synthetic: true
    description: Synthetic air-cooled chiller, 80 kW
    mass: 580 kg
    envelope_volume: 1970 L
    rated_flow: 320 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[58, 58, 52.8, 47.6, 42.3, 37.1], [75.3, 75.3, 68.5, 61.7, 54.9, 48.1], [97.6, 97.6, 88.8, 80, 71.2, 62.4], [127, 127, 115, 104, 92.3, 80.9]]
      cop: *cop
  - id: syn-chiller-100
    synthetic: true
    description: Synthetic air-cooled chiller, 100 kW
    mass: 690 kg
    envelope_volume: 2350 L
    rated_flow: 400 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[72.5, 72.5, 66, 59.5, 52.9, 46.4], [94.1, 94.1, 85.6, 77.1, 68.6, 60.1], [122, 122, 111, 100, 89, 78], [158, 158, 144, 130, 115, 101]]
      cop: *cop
  - id: syn-chiller-125
    synthetic: true
    description: Synthetic air-cooled chiller, 125 kW
    mass: 821 kg
    envelope_volume: 2790 L
    rated_flow: 500 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[90.7, 90.7, 82.5, 74.3, 66.1, 58], [118, 118, 107, 96.4, 85.8, 75.2], [152, 152, 139, 125, 111, 97.5], [198, 198, 180, 162, 144, 126]]
      cop: *cop
  - id: syn-chiller-150
    synthetic: true
    description: Synthetic air-cooled chiller, 150 kW
    mass: 946 kg
    envelope_volume: 3220 L
    rated_flow: 600 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[109, 109, 99, 89.2, 79.4, 69.6], [141, 141, 128, 116, 103, 90.2], [183, 183, 166, 150, 134, 117], [237, 237, 216, 195, 173, 152]]
      cop: *cop
  - id: syn-chiller-200
    synthetic: true
    description: Synthetic air-cooled chiller, 200 kW
    mass: 1180 kg
    envelope_volume: 4030 L
    rated_flow: 800 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[145, 145, 132, 119, 106, 92.7], [188, 188, 171, 154, 137, 120], [244, 244, 222, 200, 178, 156], [316, 316, 288, 259, 231, 202]]
      cop: *cop
  - id: syn-chiller-250
    synthetic: true
    description: Synthetic air-cooled chiller, 250 kW
    mass: 1410 kg
    envelope_volume: 4790 L
    rated_flow: 1000 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[181, 181, 165, 149, 132, 116], [235, 235, 214, 193, 172, 150], [305, 305, 277, 250, 222, 195], [396, 396, 360, 324, 289, 253]]
      cop: *cop
  - id: syn-chiller-300
    synthetic: true
    description: Synthetic air-cooled chiller, 300 kW
    mass: 1630 kg
    envelope_volume: 5530 L
    rated_flow: 1200 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[218, 218, 198, 178, 159, 139], [282, 282, 257, 231, 206, 180], [366, 366, 333, 300, 267, 234], [475, 475, 432, 389, 346, 303]]
      cop: *cop
  - id: syn-chiller-400
    synthetic: true
    description: Synthetic air-cooled chiller, 400 kW
    mass: 2030 kg
    envelope_volume: 6920 L
    rated_flow: 1600 L/min
    rated_dp: 0.5 bar
    table:
      units: {temperature: degC, capacity: kW}
      supply: [0, 10, 20, 30]
      ambient: [-40, 15, 25, 35, 45, 55]
      capacity: [[290, 290, 264, 238, 212, 185], [376, 376, 342, 308, 274, 241], [488, 488, 444, 400, 356, 312], [633, 633, 576, 519, 462, 405]]
      cop: *cop
