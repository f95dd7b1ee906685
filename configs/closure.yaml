# yaml-language-server: $schema=schema.json
version: 1
description: Closes setup timing on a placed design, by sizing, buffering, duplicating and moving cells at Lagrangian prices.
objective:
  minimize: [period, tns, area]
  limits: { periodIncrease: 0, tnsIncrease: 0, areaIncrease: 0.2 }
flow:
  - legalize
  - use: lagrangian
    with: { moves: [pin-swap, sizing, buffering, complement, duplicate, merge] }
  - use: global-place
    with: { from: placement }
    accept: better
    when: worstSlackNs < 0
  - use: detail-place
    accept: better
    when: worstSlackNs < 0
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
