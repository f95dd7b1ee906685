version: 1
description: Does retiming first help closure?
designs:
  - $TAUTEN_DATA/cases/tinyRocket-nangate45/case.json
  - $TAUTEN_DATA/cases/ibex-sky130hd/case.json
  - $TAUTEN_DATA/cases/dynamic_node-nangate45/case.json
seeds: 2
baseline: closure
flows:
  - closure
  - name: retime first
    extends: closure
    amend: [{ id: legalize, insertAfter: retime }]
