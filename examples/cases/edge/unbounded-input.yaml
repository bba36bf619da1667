# An input without limits beats any drift; near x = 0, h alone does.
parapet: 1
name: unbounded-input
states: {x: [-2, 2]}
flow: {inputs: {u: [-inf, inf]}, map: {x: 100*x + 3 + u}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
