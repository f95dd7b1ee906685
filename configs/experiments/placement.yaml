version: 1
description: Which of the placement transforms should join closure, and where?
designs:
  - $TAUTEN_DATA/cases/gcd-asap7/case.json
  - $TAUTEN_DATA/cases/gcd-nangate45/case.json
  - $TAUTEN_DATA/cases/gcd-sky130hd/case.json
  - $TAUTEN_DATA/cases/dynamic_node-nangate45/case.json
seeds: 4
baseline: moves
flows:
  - flows/moves.yaml
  - name: ratchet after the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertAfter: ratchet }]
  - name: detail-place after the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertAfter: detail-place }]
  - name: steiner-place after the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertAfter: { use: steiner-place, with: { rounds: 15 } } }]
  - name: global-place after the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertAfter: { use: global-place, with: { from: placement } } }]
  - name: detail-place and ratchet after the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertAfter: [detail-place, ratchet] }]
  - name: detail-place and ratchet at the end
    extends: flows/moves.yaml
    amend: [{ id: area-recovery, insertAfter: [detail-place, ratchet] }]
  - name: detail-place before the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertBefore: detail-place }]
  - name: global-place and detail-place after the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertAfter: [{ use: global-place, with: { from: placement } }, detail-place] }]
  - name: global-place within the loop, and detail-place after it
    extends: flows/moves.yaml
    amend:
      - { id: lagrangian, with: { sweeps: 18 } }
      - id: lagrangian
        insertBefore:
          - { use: lagrangian, id: rough-repair, with: { sweeps: 8 } }
          - { use: global-place, with: { from: placement } }
      - { id: lagrangian, insertAfter: detail-place }
