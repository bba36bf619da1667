# The jump lands exactly on the face x = -sqrt(2)/2.
parapet: 1
name: irrational-landing
states: {x: [-sqrt(2)/2, 2]}
flow: {set: x >= -sqrt(2)/2, map: {x: -x}}
jump: {set: x == sqrt(2)/2, map: {x: -x}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
