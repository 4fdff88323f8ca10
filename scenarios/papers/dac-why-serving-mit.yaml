description: "DAC figure 4 at its shortest deadline, when a relay serves only the requester that it carries packets for"
extends: papers/dac-fig3-mit
workload: {deadline: 500000s}
schemes:
  - {name: dac, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h, serve: addressed}
  - {name: no-cache-nc, aging_unit: 3h, serve: addressed}
sweep: []
