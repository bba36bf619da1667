# The best input is 1e-30 too weak.
parapet: 1
name: limit-just-short
states: {x: [-2, 2]}
flow: {inputs: {u: [-0.3, 0.3]}, map: {x: (0.3 + 1e-30)*x + u}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
