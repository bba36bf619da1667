# t/(1 + t^2) is at most 0.5 for all time.
parapet: 1
name: fading-forcing
states: {x: [-2, 2]}
flow: {map: {x: -x + t/(1 + t^2)}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
