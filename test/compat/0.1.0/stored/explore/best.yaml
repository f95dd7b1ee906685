version: 1
plugins: []
effort: medium
objective:
  minimize:
    - period
    - tns
    - area
  limits: {}
report: []
flow:
  - use: area-recovery
    with:
      of: area
      passes: 3
  - use: pin-swap
    with:
      epsilon: 0.05
      passes: 8
description: area-recovery → pin-swap
design:
  liberty:
    - /project/cells.lib.gz
  lef:
    - /project/cells.lef.gz
  def: /project/top.def
  sdc:
    - /project/top.sdc
