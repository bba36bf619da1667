# Cancelling terms must not hide the pole at x = 0.3.
parapet: 1
name: pole-cancels
states: {x: [-2, 2]}
flow: {map: {x: -x}}
jump: {set: x >= 0, map: {x: 1/(x - 0.3) - 1/(x - 0.3)}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
