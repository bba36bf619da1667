# The rate is -0.1 v^2: the sines cancel.
parapet: 1
name: pendulum-energy
states: {x: [-2, 2], v: [-2, 2]}
flow: {map: {x: v, v: -sin(x) - 0.1*v}}
safe: abs(x) <= 1.5
barrier: cos(x) - 0.5 - v^2/2
