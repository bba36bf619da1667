# u = -1 just holds the edge of K, but beside it the rate is negative, so the flow obligation fails.
parapet: 1
name: input-equals-drift
states: {x: [-2, 2]}
flow: {inputs: {u: [-1, 1]}, map: {x: x + u}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
