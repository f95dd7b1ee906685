version: 1
description: Closure with the repair family alone, to which experiments add other transforms.
extends: closure
flow:
  - legalize
  - lagrangian
  - { use: limits-repair, when: violations > 0 }
  - { use: pin-swap, with: { epsilon: 0.01, passes: 3 } }
  - { use: sizing, with: { method: greedy, epsilon: 0.01, passes: 6, perturbations: 0 } }
  - { use: buffer-removal, with: { passes: 1 } }
  - { use: area-recovery, with: { passes: 1 } }
