# The drift is far below the smallest double, and leaves K.
parapet: 1
name: underflow-drift
states: {x: [-2, 2]}
flow: {set: x >= -2, map: {x: 1e-400}}
safe: x <= 0
barrier: -x
