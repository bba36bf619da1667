# The controller rests on its limits of 0.7, which are no doubles.
parapet: 1
name: saturated-controller
states: {x: [-2, 2]}
flow: {inputs: {u: [-0.7, 0.7]}, map: {x: 0.5*x + u}, controller: {u: "max(-0.7, min(0.7, -5*x))"}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
