# The jump is undefined on its guard.
parapet: 1
name: pole-on-guard
states: {x: [-2, 2]}
flow: {map: {x: -x}}
jump: {set: x == 0.3, map: {x: 0*(x - 0.3)^-1}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
