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
  - pin-swap
  - use: sizing
    with: { method: greedy, epsilon: 0.01, passes: 6, perturbations: 0 }
  - buffer-removal
  - area-recovery
