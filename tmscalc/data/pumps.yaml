format: 1
pump_models:
- id: 411000c-6
  description: Barber-Nichols 411000C-6 laser cooling pump, tested on 11 November 2016
  source: >-
    C. Rista (Barber-Nichols), Consolidation of Broad Spectrum HEL Cooling Pump Designs into Discrete
    Product Families, Figure 3
  assumed:
  - "Diameter and speed: the figure gives only their product, a tip speed of 93.15 ft/s"
  - "Fluid: the figure gives only its density, 66.18 lb/ft³, which is that of 50 % ethylene glycol at 29 °C"
  - Speed range, mass and envelope
  min_speed: 3000 rpm
  max_speed: 12000 rpm
  viscosity_correction: losses-only  # the fluid is assumed, so a thinner one earns no credit
  impeller: {diameter: 2.0 in, exit_area: 0.08263 in2}
  mass: 5 kg
  envelope: {length: 240 mm, width: 115 mm, height: 125 mm}
  curve:
    speed: 10674 rpm
    fluid: {name: ethylene-glycol, mass_fraction: 0.5}
    temperature: 29 degC
    design_flow: 16.793 gpm
    units: {flow: gpm, head: ft, efficiency: "%"}
    flow: [3.052, 6.176, 8.155, 8.360, 9.212, 11.202, 12.149, 13.028, 14.508, 14.771, 15.542, 16.661, 16.793,
           17.614, 18.087, 18.864, 19.951, 20.574, 21.260, 22.149, 23.551, 24.757, 25.050, 26.735, 27.922]
    head: [179.7, 188.2, 189.5, 190.0, 190.7, 191.8, 192.6, 191.8, 190.5, 191.2, 189.9, 188.7, 188.1,
           186.8, 186.5, 184.3, 181.9, 180.3, 178.3, 176.1, 171.7, 165.7, 165.2, 154.0, 133.9]
    efficiency: [29.1, 39.9, 45.2, 45.7, 47.7, 51.5, 52.9, 54.1, 55.5, 55.7, 56.2, 56.7, 56.7,
                 56.8, 56.8, 56.7, 56.3, 55.9, 55.4, 54.6, 53.0, 51.2, 50.8, 47.7, 45.2]
