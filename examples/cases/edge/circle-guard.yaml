# The guard is a circle and the jump turns along it.
parapet: 1
name: circle-guard
states: {x: [-2, 2], y: [-2, 2]}
flow: {set: x^2 + y^2 >= 0.25, map: {x: -x, y: -y}}
jump: {set: x^2 + y^2 == 0.25, map: {x: -y, y: x}}
safe: x^2 + y^2 <= 2
barrier: 1 - x^2 - y^2
