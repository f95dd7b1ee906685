# yaml-language-server: $schema=schema.json
version: 1
description: Takes a synthesised netlist to a legal placement, and closes its setup timing.
extends: closure
objective:
  # The input is timed without real wires, so its timing is no bound on the result's.
  limits: { periodIncrease: null, tnsIncrease: null }
flow:
  - floorplan
  # Until the netlist is sized and buffered, its prices point at weak drivers rather than at the wires that will matter.
  - use: global-place
    id: rough-place
    with: { timing: false }
  - use: lagrangian
    id: rough-repair
    with: { sweeps: 8 }
  - use: global-place
    id: timed-place
    with: { from: placement }
  - closure
amend:
  # The placement is fresh, and its wires are worth shortening even if the clock is met.
  - id: limits-repair
    insertBefore: { use: detail-place, effort: [low, medium] }
