# yaml-language-server: $schema=schema.json
version: 1
description: Packs, places and duplicates an FPGA design for the shortest period. It starts from VPR's files if they are given.
objective:
  minimize: [period, wirelength]
flow:
  - fpga-pack
  - use: spd
    with: { effort: 6, lutIncrease: 0.005 }
  - use: replication-tree
    with: { lutIncrease: 0.005, wireIncrease: 0.03, iterations: 400, patience: 100 }
