# A cart that must stay on its track, whatever its drag and despite a small unknown force.
#
#   parapet inspect problem.yaml            shows what Parapet understood
#   parapet verify problem.yaml             proves the barrier at the end of this file
#   parapet certify problem.yaml -o out     also writes a certificate and a report
#
# Remove the barrier, and certify learns one. Every key is in docs/problem-file.md.
parapet: 1
name: cart

# The states, with the box that the proof covers. A network takes them in this order.
states:
  x: [-2, 2]                      # position, m
  v: [-2, 2]                      # speed, m/s

parameters:
  mass: 2                         # a constant, kg
  drag: {range: [0.1, 0.4]}       # unknown: the proof holds for the whole range

flow:
  inputs:
    force: [-6, 6]                # N
  map:                            # the derivative of every state
    x: v
    v: (force - drag*v)/mass
  error: {bound: 0.1, states: [v]}   # the true dv/dt may be off by this much
  # To prove your own controller, give it as formulas or as {file: policy.onnx}:
  # controller: {force: -3*x - 3*v}

# Impacts and switches are jumps. A state that the map leaves out keeps its value.
# jump:
#   set: x >= 1 and v >= 0
#   map: {v: -0.2*v}

safe: abs(x) <= 1.5
initial: abs(x) <= 0.5 and abs(v) <= 0.5

# Runs to learn from. For recorded ones, write "files: runs.csv" instead.
demonstrations:
  expert: {force: -3*x - 3*v}
  starts: abs(x) <= 0.9 and abs(v) <= 0.9
  duration: 3
  sample-every: 0.1

# At least 0 where the cart may be. It can also be a network: {file: barrier.onnx}.
barrier: 1 - x^2 - x*v - v^2
