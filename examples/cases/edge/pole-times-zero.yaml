# A zero factor must not hide the pole at x = 0.3.
parapet: 1
name: pole-times-zero
states: {x: [-2, 2]}
flow: {map: {x: -x + 0/(x - 0.3)}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
