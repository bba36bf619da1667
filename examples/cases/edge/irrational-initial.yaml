# The only initial state is x = pi/4.
parapet: 1
name: irrational-initial
states: {x: [-2, 2]}
flow: {map: {x: -x}}
initial: x == pi/4
safe: abs(x) <= 1.5
barrier: 1 - x^2
