# The jump keeps x = 0 on an exempt face and takes y from -0.2 or less to half its size.
parapet: 1
name: network-lands-on-face
states: {x: [0, 2], y: [-2, 2]}
flow: {set: x >= 0, map: {x: -x, y: -y}}
jump: {set: x == 0 and y <= -0.2, map: {y: -0.5*y}}
safe: x <= 1.5 and abs(y) <= 1.5
