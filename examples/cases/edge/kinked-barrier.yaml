# K is one point, which the flow leaves.
parapet: 1
name: kinked-barrier
states: {x: [-2, 2]}
flow: {map: {x: 1}}
safe: x == 0
barrier: -abs(x)
