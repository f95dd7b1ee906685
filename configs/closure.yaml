# yaml-language-server: $schema=schema.json
version: 1
description: Closes setup timing on a placed design, by sizing, buffering and restructuring at Lagrangian prices.
objective:
  minimize: [period, tns, area]
  limits: { periodIncrease: 0, tnsIncrease: 0, areaIncrease: 0.2 }
flow:
  - legalize
  # A design that meets its clock gets no new cells: it only gives back area and leakage.
  - use: buffer-removal
    id: spare-buffers
    when: worstSlackNs >= 0
  - use: sizing
    id: spare-sizes
    when: worstSlackNs >= 0
    with: { sweeps: 6 }
  - use: area-recovery
    id: spare-area
    when: worstSlackNs >= 0
  - use: lagrangian
    effort: [low]
    when: worstSlackNs < 0
    with: { sweeps: 3, moves: [pin-swap, sizing, buffering] }
  - use: lagrangian
    effort: [medium]
    when: worstSlackNs < 0
    with: { sweeps: 6, moves: [pin-swap, sizing, buffering, resynthesize] }
  - use: lagrangian
    id: first-repair
    effort: [high]
    when: worstSlackNs < 0
    with: { sweeps: 6, moves: [pin-swap, sizing, buffering, resynthesize] }
  - use: global-place
    effort: [high]
    when: worstSlackNs < 0
    with: { from: placement }
    accept: better
  - use: lagrangian
    effort: [high]
    when: worstSlackNs < 0
    with: { sweeps: 25, moves: [pin-swap, sizing, buffering, complement, duplicate, merge, resynthesize] }
  - use: detail-place
    effort: [high]
    when: worstSlackNs < 0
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
