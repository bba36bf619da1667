# Each p has a good input, but no input suits both signs of p.
parapet: 1
name: input-sign-unknown
states: {x: [-2, 2]}
parameters: {p: {range: [-1, 1]}}
flow: {inputs: {u: [-5, 5]}, map: {x: 0.1*x + p*u}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
