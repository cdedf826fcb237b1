# A 50 kW laser with a wax store, whose pump, chiller, store and pipes are left for sizing.
#
# Synthetic: every figure is invented.
# Run tms size on this file. It chooses each field marked `auto`, and until then there is nothing to solve.
format: 1
name: To size (synthetic example)
description: A 50 kW laser fires for a minute in every five. Size it to choose the fields marked auto. Its figures are invented.
ambient: {temperature: 35 degC}

loops:
  - name: coolant
    fluid: {name: ethylene-glycol, mass_fraction: 0.3}
    pressure: {node: suction, value: 2 bar}
    components:
      - {id: tank, type: tank, from: stored, to: suction, volume: 10 L}
      - id: pump
        type: pump
        from: suction
        to: discharge
        model: auto  # from the catalogue
        speed: auto
        slew_time: 1 s
        limits: {npsh_margin: 1 m}
      - {id: supply_line, type: pipe, from: discharge, to: laser_in, length: 5 m, size: auto, schedule: 10S, roughness: 0.015 mm, fittings: {elbow_90: 4}, limits: {max_velocity: 3 m/s}}
      - id: laser
        type: load
        from: laser_in
        to: laser_out
        heat: 50 kW
        rated_flow: 130 L/min
        rated_dp: 2.5 bar
        fluid_volume: 4 L
        limits:
          min_supply_temperature: 15 degC
          max_supply_temperature: 23 degC
          max_temperature_rise: 7 K
          min_flow: 60 L/min
      - {id: return_line, type: pipe, from: laser_out, to: warm, length: 5 m, size: auto, schedule: 10S, roughness: 0.015 mm, fittings: {elbow_90: 4}, limits: {max_velocity: 3 m/s}}
      - {id: chiller, type: chiller, from: warm, to: chilled, setpoint: 15.5 degC, capacity: auto, cop: 3, rated_flow: 130 L/min, rated_dp: 0.6 bar}
      # The wax melts while the laser fires, and the chiller freezes it again during the rest.
      - id: wax
        type: store
        from: chilled
        to: stored
        mass: auto
        melting_temperature: 19 degC
        latent_heat: 200 kJ/kg
        specific_heat: 2 kJ/kg/K
        ua: 10 kW/K
        rated_flow: 130 L/min
        rated_dp: 0.5 bar

modes:
  idle: {laser.heat: 1 kW, pump.speed: auto}  # a mode may leave its own value to sizing
  ready: {laser.heat: 1 kW}  # the pump speeds up before it fires
  fire: {laser.limits.min_flow: 120 L/min}

profile:
  initial_temperature: 16 degC
  repeat: 3
  steps:
    - {mode: ready, duration: 2 s}
    - {mode: fire, duration: 60 s}
    - {mode: idle, duration: 238 s}

sizing:
  objective: mass  # or volume, or power
  estimates: {chiller_kg_per_kw: 9, store_kg_per_kg: 0.6}  # used where no catalogue gives a figure
