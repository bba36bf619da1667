# Setting x to 0 raises h by at least 0.1 on the guard; y stays exact.
parapet: 1
name: network-reset-one
states: {x: [-2, 2], y: [-2, 2]}
flow: {map: {x: -x, y: -y}}
jump: {set: x == 0.5, map: {x: 0}}
safe: abs(x) <= 1.5 and abs(y) <= 1.5
