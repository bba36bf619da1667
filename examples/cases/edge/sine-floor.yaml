# The guard is the curved edge of the flow set; the jump moves x and lands on the edge again.
parapet: 1
name: sine-floor
states: {x: [-2, 2], y: [-2, 2]}
flow: {set: y >= 0.2*sin(x) - 0.5, map: {x: -x, y: -y}}
jump: {set: y == 0.2*sin(x) - 0.5, map: {x: 0, y: -0.5}}
safe: x^2 + y^2 <= 2
barrier: 1 - x^2 - y^2
