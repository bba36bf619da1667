# K holds x = 1, and the safe set does not.
parapet: 1
name: strict-safe-set
states: {x: [-2, 2]}
flow: {map: {x: -x}}
safe: x < 1
barrier: 1 - x^2
