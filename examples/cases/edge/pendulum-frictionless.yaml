# The rate is exactly 0: the sines cancel.
parapet: 1
name: pendulum-frictionless
states: {x: [-2, 2], v: [-2, 2]}
flow: {map: {x: v, v: -sin(x)}}
safe: abs(x) <= 1.5
barrier: cos(x) - 0.5 - v^2/2
