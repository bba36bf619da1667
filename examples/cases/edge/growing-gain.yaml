# The pull only grows with time.
parapet: 1
name: growing-gain
states: {x: [-2, 2]}
flow: {map: {x: -(1 + t)*x}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
