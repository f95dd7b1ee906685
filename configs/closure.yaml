# yaml-language-server: $schema=schema.json
version: 1
description: Closes setup timing on a placed design, by sizing, buffering and pin swapping at Lagrangian prices.
objective:
  minimize: [period, tns, area]
  limits: { periodIncrease: 0, tnsIncrease: 0, areaIncrease: 0.2 }
flow:
  - legalize
  - lagrangian
  - use: limits-repair
    when: violations > 0
  - use: pin-swap
    with: { epsilon: 0.01, passes: 3 }
  - use: sizing
    with: { method: greedy, epsilon: 0.01, passes: 6, perturbations: 0 }
  - use: buffer-removal
    with: { passes: 1 }
  - use: area-recovery
    with: { passes: 1 }
