# The flow set ends at the face x = -pi/6.
parapet: 1
name: exempt-irrational-face
states: {x: [-pi/6, 2]}
flow: {set: 6*x + pi >= 0, map: {x: -x}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
