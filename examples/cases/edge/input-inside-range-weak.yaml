# No sine beats 1.1 at x = 1.
parapet: 1
name: input-inside-range-weak
states: {x: [-2, 2]}
flow: {inputs: {u: [-pi, pi]}, map: {x: 1.1*x + sin(u)}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
