# yaml-language-server: $schema=schema.json
version: 1
description: Minimises leakage at no loss in slack, by sizes and threshold voltages.
objective:
  minimize: [leakage, area]
  limits: { periodIncrease: 0, tnsIncrease: 0, areaIncrease: 0 }
flow:
  - legalize
  # Prices share the slack out among the gates of a path. Recovery then takes what is left, gate by gate.
  - use: lagrangian
    with: { moves: [pin-swap, sizing], sweeps: 20, areaWeight: 0.02 }
  - use: area-recovery
    with: { of: leakage }
  - use: hold-repair
    with: { target: input }
