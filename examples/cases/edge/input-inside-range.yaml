# Only inputs near -pi/2 and pi/2 are strong enough; the limits give 0.
parapet: 1
name: input-inside-range
states: {x: [-2, 2]}
flow: {inputs: {u: [-pi, pi]}, map: {x: 0.9*x + sin(u)}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
