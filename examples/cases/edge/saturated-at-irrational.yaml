# The controller rests on its limits of pi/4.
parapet: 1
name: saturated-at-irrational
states: {x: [-2, 2]}
flow: {inputs: {u: [-pi/4, pi/4]}, map: {x: 0.5*x + u}, controller: {u: "max(-pi/4, min(pi/4, -5*sin(x)))"}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
