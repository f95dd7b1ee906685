version: 1
description: Which of the duplication transforms should join closure, and where?
designs:
  - $TAUTEN_DATA/cases/gcd-asap7/case.json
  - $TAUTEN_DATA/cases/gcd-nangate45/case.json
  - $TAUTEN_DATA/cases/gcd-sky130hd/case.json
  - $TAUTEN_DATA/cases/dynamic_node-nangate45/case.json
seeds: 4
baseline: moves
flows:
  - flows/moves.yaml
  - flows/repair.yaml
  - name: gate-duplication after the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertAfter: gate-duplication }]
  - name: duplicate-and-buffer after the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertAfter: duplicate-and-buffer }]
  - name: cloning after the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertAfter: cloning }]
  - name: merge-duplicates after the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertAfter: merge-duplicates }]
  - name: gate-duplication before the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertBefore: gate-duplication }]
  - name: duplicate-and-buffer before the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertBefore: duplicate-and-buffer }]
  - name: cloning before the loop
    extends: flows/moves.yaml
    amend: [{ id: lagrangian, insertBefore: cloning }]
