# The rate is exactly 0, and q = h is 0 on the edge of K.
parapet: 1
name: rotation
states: {x: [-2, 2], y: [-2, 2]}
flow: {map: {x: y, y: -x}}
safe: x^2 + y^2 <= 2
barrier: 1 - x^2 - y^2
