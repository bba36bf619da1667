# The root is defined on the whole domain.
parapet: 1
name: draining-tank
states: {x: [0, 2]}
flow: {set: x >= 0, map: {x: 0.5 - sqrt(x)}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
