# The stress test makes its own networks, requests and faults. The trace is for `dtnemu run`.
description: Every scheme of the download workload, for the stress test
trace:
  generate: {model: conference, nodes: 12, duration: 1d}
workload: {packet_size: 1MB}
schemes: [dac, naive-cache-nc, cache-frag, no-cache-nc, no-cache-frag]
