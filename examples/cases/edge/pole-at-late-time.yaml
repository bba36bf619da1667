# The map has a pole at t = 1e30.
parapet: 1
name: pole-at-late-time
states: {x: [-2, 2]}
flow: {map: {x: -x + 1e-400*tanh(1/(t - 1e30))}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
