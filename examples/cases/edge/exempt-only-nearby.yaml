# The flow set goes on beyond x = 0 where y > 5, so that face is not exempt.
parapet: 1
name: exempt-only-nearby
states: {x: [0, 2], y: [-2, 2]}
flow: {set: x >= 0 or y >= 5, map: {x: -x, y: -y}}
safe: x^2 + y^2 <= 2
barrier: 1 - x^2 - y^2
