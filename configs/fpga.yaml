# yaml-language-server: $schema=schema.json
version: 1
description: Packs, places and duplicates an FPGA design for the shortest period. It starts from VPR's files if they are given.
objective:
  minimize: [period, wirelength]
flow:
  - fpga-pack
  - spd
  - use: replication-tree
    with: { lutIncrease: 0.005, wireIncrease: 0.025, iterations: 300, patience: 80 }
