# q = (|x| - 1)^2 touches 0 on the edge of K.
parapet: 1
name: error-equals-pull
states: {x: [-2, 2]}
flow: {map: {x: -x}, error: {bound: 1}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
