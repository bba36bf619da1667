# 4x(1 - x) maps [0, 1] onto itself.
parapet: 1
name: logistic-map
states: {x: [-1, 2]}
jump: {set: -1 <= x <= 2, map: {x: 4*x*(1 - x)}}
safe: 0 <= x <= 1
barrier: x*(1 - x)
