# h ignores y, whose derivative is undefined at y = 0.
parapet: 1
name: pole-in-ignored-state
states: {x: [-2, 2], y: [-2, 2]}
flow: {map: {x: -x, y: 1/y}}
leaving-domain: allowed
safe: abs(x) <= 1.5
barrier: 1 - x^2
