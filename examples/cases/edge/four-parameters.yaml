# At worst the pull is 0.81 and the push 0.75.
parapet: 1
name: four-parameters
states: {x: [-2, 2]}
parameters: {a: {range: [0.9, 2]}, b: {range: [0.9, 2]}, c: {range: [-0.5, 0.5]}, d: {range: [1, 1.5]}}
flow: {map: {x: -a*b*x + c*d}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
