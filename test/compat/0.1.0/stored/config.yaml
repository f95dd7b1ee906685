version: 1
design: design.yaml
seed: 2
objective: { minimize: [period, area], limits: { areaIncrease: 0.5 } }
report: [power]
flow:
  - { use: sizing, id: rough, with: { sweeps: 3 }, when: worstSlackNs < 0 }
  - { repeat: { max: 2 }, flow: [pin-swap] }
  - bestOf: [[{ use: buffering, with: { sweeps: 2 } }], [buffer-removal]]
  - { use: legalize, id: last, accept: always }
