# The walker under noise. Published means are read off the bar chart of Robey, Lindemann, Tu and Matni (2021), to about 0.1.
seed: 1
skip-jumps-within: 1e-4   # as the authors' simulator does; see docs/walker.md
simulation:
  runs: 500
  starts: stance == 0 and stance_rate == 0.4 and abs(swing) <= 0.3 and abs(swing_rate + 2) <= 0.6
  duration: 7.5
  hold: 0.01
  max-jumps: 12
vary: {label: Noise level, key: noise, values: [0, 0.1, 0.2, 0.25, 0.3, 0.4]}
counts:
  Steps: {}
  Steps before a stumble: {until: swing == stance}
plane: {states: [swing, swing_rate], values: [0, 0.25, 0.4]}
controllers:
  Robust:
    problem: ../walker/noise.yaml
    barrier: ../walker/noise.json
    policy: zero
    published: [9.8, 9.8, 9.7, 9.4, 9.2, 8.6]
  Non-robust:
    problem: ../walker/non-robust.yaml
    barrier: ../walker/non-robust.json
    policy: zero
    published: [9.4, 9.3, 9.2, 9.2, 9.0, 8.2]
  Energy:
    problem: ../walker/noise.yaml
    policy: expert
    published: [5.8, 5.8, 5.6, 5.5, 5.5, 5.2]
  Zero input:
    problem: ../walker/noise.yaml
    policy: zero
    published: [6.5, 6.5, 6.5, 6.6, 6.4, 6.3]
