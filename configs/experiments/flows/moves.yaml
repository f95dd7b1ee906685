version: 1
description: The same, with duplication among the moves of the Lagrangian loop.
extends: repair.yaml
amend:
  - { id: lagrangian, with: { moves: [pin-swap, sizing, buffering, complement, duplicate, merge] } }
