# The drift overflows, and leaves K.
parapet: 1
name: overflow-drift
states: {x: [-2, 2]}
flow: {map: {x: -x + exp(1000) - exp(999)}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
