version: 1
description: Would one more transform, after the placers, earn its place in closure at high effort?
designs:
  - $TAUTEN_DATA/cases/gcd-asap7/case.json
  - $TAUTEN_DATA/cases/gcd-nangate45/case.json
seeds: 4
baseline: high
flows:
  - flows/high.yaml
  - name: with cloning
    extends: flows/high.yaml
    amend: [{ id: detail-place, insertAfter: cloning }]
  - name: with ratchet
    extends: flows/high.yaml
    amend: [{ id: detail-place, insertAfter: ratchet }]
  - name: with flow-place
    extends: flows/high.yaml
    amend: [{ id: detail-place, insertAfter: flow-place }]
  - name: with power-constrained-place
    extends: flows/high.yaml
    amend: [{ id: detail-place, insertAfter: power-constrained-place }]
  - name: with flow-sizing
    extends: flows/high.yaml
    amend: [{ id: detail-place, insertAfter: flow-sizing }]
  - name: with multi-transform
    extends: flows/high.yaml
    amend: [{ id: detail-place, insertAfter: multi-transform }]
  - name: with remap-and-place
    extends: flows/high.yaml
    amend: [{ id: detail-place, insertAfter: remap-and-place }]
  - name: with path-restructure
    extends: flows/high.yaml
    amend: [{ id: detail-place, insertAfter: path-restructure }]
  - name: with and-or-path
    extends: flows/high.yaml
    amend: [{ id: detail-place, insertAfter: and-or-path }]
