# An inverted pendulum under a trained ReLU policy whose output is clipped, proved in closed loop. The motor is too weak
# to recover from every safe state, so the barrier must find those from which this policy does. It needs no
# demonstrations. train_policy.py made the policy.
parapet: 1
name: pendulum-policy
states:
  angle: [-1, 1]     # from upright, rad
  rate: [-3, 3]      # rad/s
parameters:
  friction: {range: [0, 0.2], nominal: 0.1}
flow:
  inputs:
    torque: [-8, 8]  # per unit of inertia, rad/s^2
  map:
    angle: rate
    rate: 9.81*sin(angle) - friction*rate + torque
  error: {bound: 0.5, states: [rate]}
  controller: {file: policy.json}
safe: abs(angle) <= 0.8 and abs(rate) <= 2.5
initial: abs(angle) <= 0.2 and abs(rate) <= 0.3
alpha: 5*h
