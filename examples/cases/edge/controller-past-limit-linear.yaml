# Just outside K the controller leaves its limits.
parapet: 1
name: controller-past-limit-linear
states: {x: [-2, 2]}
flow: {set: x >= -2, inputs: {u: [0, 1]}, map: {x: u}, controller: {u: -x/2}}
safe: x <= 0
barrier: -x
