# Two real pumps from public reports. docs/validation.md sets our figures beside theirs.
format: 1
pump_models:
  - id: nbs-helium
    description: NBS submersible centrifugal pump with an inducer, for liquid and supercritical helium
    source: P. M. McConnell, Liquid Helium Pumps, NBSIR 73-316 (1973), fitted to the He I rows of Table 4
    min_speed: 1900 rpm
    max_speed: 7161 rpm
    motor_power: 35 W
    submerged_motor: true
    fluids: [helium, nitrogen]
    viscosity_correction: false # the report found the same curve in nitrogen
    assumed:
      - Below 6000 rpm the critical NPSH falls with the square of speed. The head is gone at half of it.
    # Head is one fit, scaled to each speed. Efficiency is of pump and motor together, and is fitted at each speed.
    curve:
      speed: 6000 rpm
      fluid: helium
      temperature: 4.1 K
      efficiency_basis: total
      critical_npsh: 0.09 m
      units: {flow: mL/s, head: m, efficiency: "%"}
      flow: [0, 40, 80, 120, 150, 180, 210, 240, 275]
      head: [11.33, 10.88, 10.22, 9.33, 8.53, 7.61, 6.56, 5.40, 3.88]
      efficiency: [0.00, 6.37, 10.96, 13.87, 14.99, 15.21, 14.55, 13.03, 10.19]
    other_speeds:
      - speed: 1950 rpm
        fluid: helium
        temperature: 4.1 K
        efficiency_basis: total
        units: {flow: mL/s, head: m, efficiency: "%"}
        flow: [0, 13, 26, 39, 49, 58, 68, 78, 89]
        head: [1.197, 1.149, 1.079, 0.986, 0.899, 0.809, 0.696, 0.570, 0.416]
        efficiency: [0.00, 1.63, 2.82, 3.58, 3.89, 3.95, 3.80, 3.40, 2.69]
      - speed: 3750 rpm
        fluid: helium
        temperature: 4.1 K
        efficiency_basis: total
        units: {flow: mL/s, head: m, efficiency: "%"}
        flow: [0, 25, 50, 75, 94, 112, 131, 150, 172]
        head: [4.43, 4.25, 3.99, 3.65, 3.33, 2.98, 2.57, 2.11, 1.51]
        efficiency: [0.00, 4.47, 7.57, 9.46, 10.14, 10.21, 9.72, 8.64, 6.70]
      - speed: 7160 rpm
        fluid: helium
        temperature: 4.1 K
        critical_npsh: 0.09 m # the report found the same at both speeds
        efficiency_basis: total
        units: {flow: mL/s, head: m, efficiency: "%"}
        flow: [0, 48, 95, 143, 179, 215, 251, 286, 328]
        head: [16.13, 15.49, 14.56, 13.30, 12.15, 10.83, 9.33, 7.70, 5.54]
        efficiency: [0.00, 9.30, 14.93, 18.00, 18.84, 18.60, 17.35, 15.26, 11.66]

  - id: snap2-mark-v
    kind: electromagnetic
    description: SNAP 2 Mark V radial-gap permanent-magnet pump for sodium and NaK, with its 1700 gauss rotor
    source: S. Sudar, SNAP 2 Reactor Pump Development Program, NAA-SR-5244 (1961), appendix A
    rating: {speed: 40000 rpm, fluid: nak-78, temperature: 1000 degF}
    min_speed: 10000 rpm
    max_speed: 40000 rpm
    flux_density: 1700 gauss
    pole_pitch: 7.03 cm
    conduction_length: 3.60 cm
    gap: 0.660 cm
    duct_width: 0.508 cm
    flow_area: 54.39 mm2   # 6 gpm at 696 cm/s
    helix_angle: 8.128 deg # 99.4 cm/s axially
    hydraulic_loss:
      rated_flow: 6 gpm
      rated_dp: 3.0 psi
      rated_with: {fluid: nak-78, temperature: 1000 degF}
    drag_power: 270 W
    fluids: [sodium, nak-78]
    mass: 3 lb
    assumed:
      - The hydraulic loss grows with the square of flow; the report gives one point.
      - The drag power is chosen to give the measured peak efficiency of 2 % at 40000 rpm.
