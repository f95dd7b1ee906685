design: logic.blif
flow: [retime, partition, { use: retime, id: last, when: cells < 0 }]
