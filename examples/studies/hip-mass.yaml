# The walker with a wrong hip mass. Published means are read off the bar chart of Robey, Lindemann, Tu and Matni (2021), to about 0.1.
seed: 1
skip-jumps-within: 1e-4   # as the authors' simulator does; see docs/walker.md
simulation:
  runs: 500
  starts: stance == 0 and stance_rate == 0.4 and abs(swing) <= 0.2 and abs(swing_rate + 2) <= 0.5
  duration: 7.5
  hold: 0.01
  max-jumps: 12
vary: {label: Hip mass, parameter: mh, values: [6.5, 8.5, 10, 11.5, 13.5]}
counts:
  Steps: {}
  Steps before a stumble: {until: swing == stance}
plane: {states: [swing, swing_rate], values: [6.5, 10, 13.5]}
controllers:
  Robust:
    problem: ../walker/hip-mass.yaml
    barrier: ../walker/hip-mass.json
    policy: zero
    published: [8.8, 8.6, 9.2, 9.2, 8.8]
  Energy:
    problem: ../walker/hip-mass.yaml
    policy: expert
    published: [1.5, 2.4, 7.0, 7.7, 3.4]
