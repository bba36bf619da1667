# The controller is undefined at x = 0, though the map ignores it.
parapet: 1
name: pole-in-unused-controller
states: {x: [-2, 2]}
flow: {inputs: {u: [-inf, inf]}, map: {x: -x}, controller: {u: 1/x}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
