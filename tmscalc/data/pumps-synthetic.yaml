# Every figure in this file is invented. The pumps are there to try the program on, and describe no product.
# An id ends in the pump's best-efficiency flow in gpm, at the speed of its curve.
format: 1
pump_models:
- id: syn-pump-1.5
  family: syn-a
  description: Synthetic partial-emission pump, best at 1.5 gpm and 45 m
  synthetic: true
  min_speed: 3000 rpm
  max_speed: 17000 rpm
  slew_time: 1 s
  supply: 28 VDC
  motor_power: 0.54 kW
  motor_efficiency: 80 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 1.8 kg
  envelope: {length: 160 mm, width: 80 mm, height: 85 mm}
  price: 3200
  impeller: {diameter: 39.9 mm, exit_area: 5.01 mm2}
  min_trim: 80 %
  curve:
    speed: 12000 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.1, 2.4]
    head: [52.2, 51.92, 51.26, 49.99, 47.95, 45, 41, 35.83, 29.38]
    efficiency: [0, 11.5, 20.5, 26.9, 30.7, 32, 30.7, 26.9, 20.5]
    npshr: [0.33, 0.332, 0.347, 0.388, 0.468, 0.6, 0.797, 1.07, 1.44]
- id: syn-pump-2.5
  family: syn-a
  description: Synthetic partial-emission pump, best at 2.5 gpm and 45 m
  synthetic: true
  min_speed: 3000 rpm
  max_speed: 17000 rpm
  slew_time: 1 s
  supply: 28 VDC
  motor_power: 0.75 kW
  motor_efficiency: 80 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 2.2 kg
  envelope: {length: 170 mm, width: 85 mm, height: 90 mm}
  price: 3400
  impeller: {diameter: 40 mm, exit_area: 8.41 mm2}
  min_trim: 80 %
  curve:
    speed: 12000 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4]
    head: [52.2, 51.92, 51.26, 49.99, 47.95, 45, 41, 35.83, 29.38]
    efficiency: [0, 13.7, 24.3, 31.9, 36.5, 38, 36.5, 31.9, 24.3]
    npshr: [0.453, 0.456, 0.477, 0.533, 0.643, 0.824, 1.09, 1.47, 1.97]
- id: syn-pump-4
  family: syn-b
  description: Synthetic partial-emission pump, best at 4 gpm and 45 m
  synthetic: true
  min_speed: 2800 rpm
  max_speed: 15600 rpm
  slew_time: 1 s
  supply: 28 VDC
  motor_power: 1.1 kW
  motor_efficiency: 85 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 2.7 kg
  envelope: {length: 180 mm, width: 90 mm, height: 100 mm}
  price: 3800
  impeller: {diameter: 43.7 mm, exit_area: 13.5 mm2}
  min_trim: 80 %
  curve:
    speed: 11000 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 0.8, 1.6, 2.4, 3.2, 4, 4.8, 5.6, 6.4]
    head: [52.2, 51.92, 51.26, 49.99, 47.95, 45, 41, 35.83, 29.38]
    efficiency: [0, 15.5, 27.5, 36.1, 41.3, 43, 41.3, 36.1, 27.5]
    npshr: [0.552, 0.556, 0.581, 0.65, 0.783, 1, 1.33, 1.79, 2.4]
- id: syn-pump-6.5
  family: syn-b
  description: Synthetic partial-emission pump, best at 6.5 gpm and 45 m
  synthetic: true
  min_speed: 2800 rpm
  max_speed: 15600 rpm
  slew_time: 1 s
  supply: 28 VDC
  motor_power: 1.6 kW
  motor_efficiency: 85 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 3.3 kg
  envelope: {length: 190 mm, width: 95 mm, height: 105 mm}
  price: 4200
  impeller: {diameter: 43.9 mm, exit_area: 22.2 mm2}
  min_trim: 80 %
  curve:
    speed: 11000 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 1.3, 2.6, 3.9, 5.2, 6.5, 7.8, 9.1, 10.4]
    head: [52.2, 51.92, 51.26, 49.99, 47.95, 45, 41, 35.83, 29.38]
    efficiency: [0, 17.3, 30.7, 40.3, 46.1, 48, 46.1, 40.3, 30.7]
    npshr: [0.763, 0.768, 0.803, 0.898, 1.08, 1.39, 1.84, 2.48, 3.32]
- id: syn-pump-10
  family: syn-c
  description: Synthetic partial-emission pump, best at 10 gpm and 45 m
  synthetic: true
  min_speed: 2500 rpm
  max_speed: 14100 rpm
  slew_time: 2 s
  supply: 270 VDC
  motor_power: 2.2 kW
  motor_efficiency: 85 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 4 kg
  envelope: {length: 210 mm, width: 105 mm, height: 115 mm}
  price: 4800
  impeller: {diameter: 48.5 mm, exit_area: 34.3 mm2}
  min_trim: 80 %
  curve:
    speed: 10000 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 2, 4, 6, 8, 10, 12, 14, 16]
    head: [52.2, 51.92, 51.26, 49.99, 47.95, 45, 41, 35.83, 29.38]
    efficiency: [0, 18.7, 33.3, 43.7, 49.9, 52, 49.9, 43.7, 33.3]
    npshr: [0.895, 0.901, 0.942, 1.05, 1.27, 1.63, 2.16, 2.91, 3.9]
- id: syn-pump-16
  family: syn-d
  description: Synthetic partial-emission pump, best at 16 gpm and 45 m
  synthetic: true
  min_speed: 2200 rpm
  max_speed: 12700 rpm
  slew_time: 2 s
  supply: 270 VDC
  motor_power: 3.2 kW
  motor_efficiency: 90 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 5.2 kg
  envelope: {length: 220 mm, width: 110 mm, height: 125 mm}
  price: 5600
  impeller: {diameter: 54.1 mm, exit_area: 55.4 mm2}
  min_trim: 80 %
  curve:
    speed: 9000 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 3.2, 6.4, 9.6, 12.8, 16, 19.2, 22.4, 25.6]
    head: [52.2, 51.92, 51.26, 49.99, 47.95, 45, 41, 35.83, 29.38]
    efficiency: [0, 20.2, 35.8, 47, 53.8, 56, 53.8, 47, 35.8]
    npshr: [1.06, 1.07, 1.12, 1.25, 1.51, 1.94, 2.57, 3.45, 4.63]
- id: syn-pump-27
  family: syn-d
  description: Synthetic partial-emission pump, best at 27 gpm and 45 m
  synthetic: true
  min_speed: 2000 rpm
  max_speed: 11300 rpm
  slew_time: 2 s
  supply: 270 VDC
  motor_power: 5.1 kW
  motor_efficiency: 90 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 7 kg
  envelope: {length: 250 mm, width: 125 mm, height: 135 mm}
  price: 6900
  impeller: {diameter: 61.1 mm, exit_area: 94.3 mm2}
  min_trim: 80 %
  curve:
    speed: 8000 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 5.4, 10.8, 16.2, 21.6, 27, 32.4, 37.8, 43.2]
    head: [52.2, 51.92, 51.26, 49.99, 47.95, 45, 41, 35.83, 29.38]
    efficiency: [0, 21.6, 38.4, 50.4, 57.6, 60, 57.6, 50.4, 38.4]
    npshr: [1.29, 1.3, 1.36, 1.52, 1.83, 2.34, 3.11, 4.18, 5.61]
- id: syn-pump-45
  family: syn-e
  description: Synthetic full-emission pump, best at 45 gpm and 45 m
  synthetic: true
  min_speed: 1800 rpm
  max_speed: 9900 rpm
  slew_time: 2 s
  supply: 270 VDC
  motor_power: 7.9 kW
  motor_efficiency: 90 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 9.4 kg
  envelope: {length: 270 mm, width: 135 mm, height: 150 mm}
  price: 8600
  impeller: {diameter: 77.1 mm, exit_area: 1310 mm2}
  min_trim: 80 %
  curve:
    speed: 7000 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 9, 18, 27, 36, 45, 54, 63, 72]
    head: [54.9, 54.29, 52.99, 51.01, 48.35, 45, 40.97, 36.25, 30.85]
    efficiency: [0, 23.4, 41.6, 54.6, 62.4, 65, 62.4, 54.6, 41.6]
    npshr: [1.52, 1.53, 1.6, 1.79, 2.15, 2.76, 3.66, 4.92, 6.6]
- id: syn-pump-70
  family: syn-e
  description: Synthetic full-emission pump, best at 70 gpm and 45 m
  synthetic: true
  min_speed: 1600 rpm
  max_speed: 9200 rpm
  slew_time: 2 s
  supply: 270 VDC
  motor_power: 12 kW
  motor_efficiency: 90 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 12 kg
  envelope: {length: 300 mm, width: 150 mm, height: 165 mm}
  price: 11000
  impeller: {diameter: 83.9 mm, exit_area: 1850 mm2}
  min_trim: 80 %
  curve:
    speed: 6500 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 14, 28, 42, 56, 70, 84, 98, 112]
    head: [54.9, 54.29, 52.99, 51.01, 48.35, 45, 40.97, 36.25, 30.85]
    efficiency: [0, 24.8, 44.2, 58, 66.2, 69, 66.2, 58, 44.2]
    npshr: [1.85, 1.86, 1.94, 2.17, 2.62, 3.35, 4.45, 5.99, 8.03]
- id: syn-pump-115
  family: syn-f
  description: Synthetic full-emission pump, best at 115 gpm and 45 m
  synthetic: true
  min_speed: 1400 rpm
  max_speed: 7800 rpm
  slew_time: 4 s
  supply: 600 VDC
  motor_power: 18 kW
  motor_efficiency: 93 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 17 kg
  envelope: {length: 330 mm, width: 165 mm, height: 180 mm}
  price: 14000
  impeller: {diameter: 99.8 mm, exit_area: 2880 mm2}
  min_trim: 80 %
  curve:
    speed: 5500 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 23, 46, 69, 92, 115, 138, 161, 184]
    head: [54.9, 54.29, 52.99, 51.01, 48.35, 45, 40.97, 36.25, 30.85]
    efficiency: [0, 25.9, 46.1, 60.5, 69.1, 72, 69.1, 60.5, 46.1]
    npshr: [2.06, 2.07, 2.16, 2.42, 2.92, 3.74, 4.96, 6.67, 8.95]
- id: syn-pump-185
  family: syn-g
  description: Synthetic full-emission pump, best at 185 gpm and 40 m
  synthetic: true
  min_speed: 1200 rpm
  max_speed: 7500 rpm
  slew_time: 4 s
  supply: 400 VAC 3 phase
  motor_power: 30 kW
  motor_efficiency: 93 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 24 kg
  envelope: {length: 370 mm, width: 185 mm, height: 205 mm}
  price: 18000
  impeller: {diameter: 106 mm, exit_area: 4170 mm2}
  min_trim: 80 %
  curve:
    speed: 5000 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 37, 74, 111, 148, 185, 222, 259, 296]
    head: [48.8, 48.26, 47.1, 45.34, 42.98, 40, 36.42, 32.22, 27.42]
    efficiency: [0, 27, 48, 63, 72, 75, 72, 63, 48]
    npshr: [2.49, 2.5, 2.62, 2.93, 3.53, 4.52, 6, 8.07, 10.8]
- id: syn-pump-300
  family: syn-h
  description: Synthetic full-emission pump, best at 300 gpm and 35 m
  synthetic: true
  min_speed: 1100 rpm
  max_speed: 6500 rpm
  slew_time: 4 s
  supply: 400 VAC 3 phase
  motor_power: 37 kW
  motor_efficiency: 93 %
  fluids: [water, deionized-water, ethylene-glycol, propylene-glycol, pao, r32, r134a, r152a, r245fa]
  mass: 27 kg
  envelope: {length: 390 mm, width: 195 mm, height: 215 mm}
  price: 21000
  impeller: {diameter: 113 mm, exit_area: 5980 mm2}
  min_trim: 80 %
  curve:
    speed: 4500 rpm
    units: {flow: gpm, head: m, efficiency: "%", npshr: m}
    flow: [0, 60, 120, 180, 240, 300, 360, 420, 480]
    head: [42.7, 42.22, 41.22, 39.68, 37.6, 35, 31.86, 28.2, 24]
    efficiency: [0, 28.1, 49.9, 65.5, 74.9, 78, 74.9, 65.5, 49.9]
    npshr: [2.98, 3, 3.14, 3.51, 4.23, 5.42, 7.2, 9.67, 13]
