# yaml-language-server: $schema=schema.json
version: 1
description: Closes setup timing on a placed design, by sizing, buffering and restructuring at Lagrangian prices.
objective:
  minimize: [period, tns, area]
  limits: { periodIncrease: 0, tnsIncrease: 0, areaIncrease: 0.2 }
flow:
  - legalize
  - use: lagrangian
    effort: [low]
    with: { sweeps: 3, moves: [pin-swap, sizing, buffering] }
  - use: lagrangian
    effort: [medium]
    with: { sweeps: 6, moves: [pin-swap, sizing, buffering, resynthesize] }
  - use: lagrangian
    id: first-repair
    effort: [high]
    with: { sweeps: 6, moves: [pin-swap, sizing, buffering, resynthesize] }
  - use: global-place
    effort: [high]
    with: { from: placement }
    accept: better
  - use: lagrangian
    effort: [high]
    with: { sweeps: 25, moves: [pin-swap, sizing, buffering, complement, duplicate, merge, resynthesize] }
  - use: detail-place
    effort: [high]
    accept: better
  - use: limits-repair
    when: violations > 0
  - use: pin-swap
    effort: [high]
    with: { epsilon: 0.01, passes: 3 }
  - use: sizing
    effort: [high]
    with: { method: greedy, epsilon: 0.01, passes: 6, perturbations: 0 }
  - use: buffer-removal
    effort: [high]
    with: { passes: 1 }
  - use: area-recovery
    effort: [high]
    with: { passes: 1 }
  - use: hold-repair
    with: { target: input }
