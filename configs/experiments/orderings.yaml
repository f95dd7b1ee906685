version: 1
description: In which order should sizing, buffering, pin swapping and area recovery run?
designs:
  - $TAUTEN_DATA/cases/gcd-asap7/case.json
  - $TAUTEN_DATA/cases/dynamic_node-nangate45/case.json
  - $TAUTEN_DATA/cases/gcd-sky130hd/case.json
seeds: 4
flows:
  - permute: [sizing, buffering, pin-swap, area-recovery]
