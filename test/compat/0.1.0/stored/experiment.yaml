version: 1
description: Does the order matter?
designs: [design.yaml]
seeds: 2
flows:
  - { permute: [pin-swap, area-recovery] }
