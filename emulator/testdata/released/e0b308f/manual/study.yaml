trace:
  generate: {model: conference, nodes: 30, duration: 2d}
schemes: [random-cache, cache-data, ask-around]
sweep:
  - {key: schemes.ask-around.questions, values: [0, 1, 4]}
seeds: 2
