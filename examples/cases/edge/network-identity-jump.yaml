# A jump that changes nothing, under a network.
parapet: 1
name: network-identity-jump
states: {x: [-2, 2], y: [-2, 2]}
flow: {map: {x: -x, y: -y}}
jump: {set: x >= 0.2, map: {x: x}}
safe: abs(x) <= 1.5 and abs(y) <= 1.5
