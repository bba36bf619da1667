# The flow set is a disc that touches each face, so no flow leaves the domain.
parapet: 1
name: exempt-by-disc
states: {x: [-1, 1], y: [-1, 1]}
flow: {set: x^2 + y^2 <= 1, map: {x: -x, y: -y}}
safe: x <= 1
barrier: 3 - x^2 - y^2
