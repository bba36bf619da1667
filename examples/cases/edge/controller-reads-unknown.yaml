# No controller that is blind to p can cancel it.
parapet: 1
name: controller-reads-unknown
states: {x: [-2, 2]}
parameters: {p: {range: [-5, 5]}}
flow: {inputs: {u: [-5, 5]}, map: {x: -x + p + u}, controller: {u: -p}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
