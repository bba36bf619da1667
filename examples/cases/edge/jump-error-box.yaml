# The jump halves the state, which leaves a distance of 0.5 for its error.
parapet: 1
name: jump-error-box
states: {x: [-2, 2], y: [-2, 2]}
flow: {map: {x: -x, y: -y}}
jump: {set: x >= 0.3, map: {x: x/2, y: y/2}, error: {bound: 0.36, norm: inf}}
safe: x^2 + y^2 <= 2
barrier: 1 - x^2 - y^2
