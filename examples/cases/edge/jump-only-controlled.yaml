# u near -x brings the doubled state back.
parapet: 1
name: jump-only-controlled
states: {x: [-2, 2]}
jump: {set: abs(x) <= 2, inputs: {u: [-1.2, 1.2]}, map: {x: 2*x + u}, error: {bound: 0.1}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
