# q = -3x^2 - x^3 is 0 at the edge of K and negative beside it.
parapet: 1
name: flat-cubic-barrier
states: {x: [-2, 2]}
flow: {set: x >= -2, map: {x: 1}}
safe: x <= 0
barrier: -x^3
