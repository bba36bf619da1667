# A zero exponent must not hide the logarithm.
parapet: 1
name: pole-power-zero
states: {x: [-2, 2]}
flow: {map: {x: -x*log(x)^0}}
safe: abs(x) <= 1.5
barrier: 1 - x^2
