version: 1
description: Would one more transform, after the placers, earn its place in closure?
designs:
  - $TAUTEN_DATA/cases/gcd-asap7/case.json
  - $TAUTEN_DATA/cases/gcd-nangate45/case.json
  - $TAUTEN_DATA/cases/gcd-sky130hd/case.json
  - $TAUTEN_DATA/cases/dynamic_node-nangate45/case.json
seeds: 4
baseline: closure
flows:
  - closure
  - name: with cloning
    extends: closure
    amend: [{ id: detail-place, insertAfter: cloning }]
  - name: with ratchet
    extends: closure
    amend: [{ id: detail-place, insertAfter: ratchet }]
  - name: with steiner-place
    extends: closure
    amend: [{ id: detail-place, insertAfter: { use: steiner-place, with: { rounds: 15 } } }]
