# The safe set is undefined for x <= 0.
parapet: 1
name: pole-in-safe-set
states: {x: [-2, 2]}
flow: {map: {x: -x}}
safe: log(x) > 0 or log(x) <= 0
barrier: 1 - x^2
