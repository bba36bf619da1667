# The input can only push right, and x = 1 needs a push left.
parapet: 1
name: unbounded-input-one-way
states: {x: [-2, 2]}
flow: {inputs: {u: [0, inf]}, map: {x: x + u}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
