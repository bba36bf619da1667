# Just outside K the controller leaves its limits; clipped to them, x(t) = t^2/4 leaves K.
parapet: 1
name: controller-past-limit-outside
states: {x: [-2, 2]}
flow: {set: x >= -2, inputs: {u: [0, 1]}, map: {x: "sqrt(max(x, 0)) + u"}, controller: {u: "-sqrt(max(x, 0))"}}
safe: x <= 0
barrier: -x
