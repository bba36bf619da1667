# The jump lands inside the hole, in neither set; (0.5, 0) shows it.
parapet: 1
name: circle-guard-falls-in
states: {x: [-2, 2], y: [-2, 2]}
flow: {set: x^2 + y^2 >= 0.25, map: {x: -x, y: -y}}
jump: {set: x^2 + y^2 == 0.25, map: {x: 0.9*x, y: 0.9*y}}
safe: x^2 + y^2 <= 2
barrier: 1 - x^2 - y^2
