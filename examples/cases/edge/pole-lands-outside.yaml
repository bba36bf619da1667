# Leaving the domain does not excuse an undefined landing.
parapet: 1
name: pole-lands-outside
states: {x: [-2, 2], y: [-2, 2]}
flow: {map: {x: -x, y: -y}}
jump: {set: x >= 0, map: {x: 5, y: 1/y}}
leaving-domain: allowed
safe: x^2 + y^2 <= 2
barrier: 1 - x^2 - y^2
