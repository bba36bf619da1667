# The bouncing ball, proved only where the expert has been: on balls around the demonstrations and a ring around
# them. Whatever the network does further out, the proof does not look.
parapet: 1
name: ball-on-data
states:
  x: [0, 3]
  v: [-4, 4]
parameters:
  g: 9.81
flow:
  set: x >= 0
  inputs:
    u: [-15, 15]
  map: {x: v, v: u - g}
  error: {bound: 0.5, states: [v]}
jump:
  set: x == 0 and v <= 0
  inputs:
    k: [0.5, 1.2]
  map: {v: -k*v}
  error: {bound: 0.1, states: [v]}
safe: abs(v) <= 3 and x <= 2.5
initial: 0.4 <= x <= 0.6 and abs(v) <= 0.5
alpha: 4*h
region: {radius: 0.06, ring: 0.06, scale: {x: 1, v: 3}}
barrier: {file: barrier.json}

# demonstrations.csv comes from 'parapet collect' on this file.
demonstrations:
  files: demonstrations.csv
  expert:
    u: g - 2*(v + 1.2) - 20*max(0, x - 0.8)
    k: 0.9
  starts: 0.1 <= x <= 0.9 and abs(v) <= 1.6
  runs: 80
  duration: 0.8
  hold: 0.01
  sample-every: 0.05
  error: random
