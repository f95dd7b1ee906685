version: 1
description: Does applying four kinds of transform at once beat every order of them, or pricing them in the Lagrangian loop?
designs:
  - $TAUTEN_DATA/cases/gcd-asap7/case.json
  - $TAUTEN_DATA/cases/gcd-nangate45/case.json
  - $TAUTEN_DATA/cases/gcd-sky130hd/case.json
seeds: 4
objective:
  limits: { areaIncrease: 0.1 }
baseline: multi-transform
flows:
  - multi-transform
  - name: the Lagrangian loop
    flow:
      - { use: lagrangian, with: { moves: [sizing, buffering, duplicate] } }
      - { use: detail-place, accept: better }
  - permute:
      - { use: multi-transform, id: place, with: { transforms: [placement] } }
      - { use: multi-transform, id: buffer, with: { transforms: [shielding, boosting] } }
      - { use: multi-transform, id: size, with: { transforms: [sizing] } }
      - { use: multi-transform, id: replicate, with: { transforms: [replication] } }
