# The network ignores y, the only state that flows, so dh/dt is exactly zero. No interval bound can close
# the cells along h = 0, and Z3 has no tanh: it takes the linear relaxation.
parapet: 1
name: network-holds-still
states:
  x: [-2, 2]
  w: [-2, 2]
  y: [0, 1]
flow:
  set: 0 <= y <= 1
  map: {x: 0, w: 0, y: 1}
jump:
  set: y == 1
  map: {x: 0.5*x, w: 0.5*w, y: 0}
safe: abs(x) <= 1.5 and abs(w) <= 1.5
barrier: {file: network-holds-still.json}
