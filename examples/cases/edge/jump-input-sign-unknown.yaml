# Each p has a good input, but no input suits them all.
parapet: 1
name: jump-input-sign-unknown
states: {x: [-2, 2]}
parameters: {p: {range: [-2, 2]}}
flow: {map: {x: -x}}
jump: {set: x == 0.5, inputs: {u: [-5, 5]}, map: {x: p + u}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
