# tanh(u) never beats the drift 2 at x = 1.
parapet: 1
name: unbounded-input-saturates
states: {x: [-2, 2]}
flow: {inputs: {u: [-inf, inf]}, map: {x: 2*x + tanh(u)}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
