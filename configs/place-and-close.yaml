# yaml-language-server: $schema=schema.json
version: 1
description: Takes a synthesised netlist to a legal placement, and closes its setup timing.
extends: closure
objective:
  # The input is timed without real wires, so its timing is no bound on the result's.
  limits: { periodIncrease: null, tnsIncrease: null }
flow:
  - floorplan
  - global-place
  - detail-place
  - closure
