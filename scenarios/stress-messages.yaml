# The stress test makes its own networks, requests and faults. The trace is for `dtnemu run`.
description: Every scheme of the messages workload, for the stress test
trace:
  generate: {model: conference, nodes: 12, duration: 1d}
schemes: [direct, epidemic, prophet, spray-and-wait, bubble-rap]
