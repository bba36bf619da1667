# K is the safe set, written another way.
parapet: 1
name: safe-equals-set
states: {x: [-2, 2]}
flow: {map: {x: -x}}
safe: abs(x) <= 1
barrier: 1 - x^2
