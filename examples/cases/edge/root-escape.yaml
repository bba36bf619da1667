# x(t) = t^2/4 leaves K, though q >= 0 on K.
parapet: 1
name: root-escape
states: {x: [-2, 2]}
flow: {set: x >= -2, map: {x: "sqrt(max(x, 0))"}}
safe: x <= 0
barrier: -x
