# Three trucks follow a leader that speeds up and brakes as it likes, within a bound. Each state is a truck's gap to
# the one ahead, less the gap that is wanted, or the rate at which that gap opens. No gap may be 3 m too short.
parapet: 1
name: platoon
states:
  gap1: [-4, 4]      # m
  rate1: [-4, 4]     # m/s
  gap2: [-4, 4]
  rate2: [-4, 4]
  gap3: [-4, 4]
  rate3: [-4, 4]
flow:
  inputs:            # accelerations, m/s^2
    a1: [-8, 8]
    a2: [-8, 8]
    a3: [-8, 8]
  map:
    gap1: rate1
    rate1: -a1
    gap2: rate2
    rate2: a1 - a2
    gap3: rate3
    rate3: a2 - a3
  error: {bound: 0.3, states: [rate1, rate2, rate3]}   # the leader's acceleration, slopes and wind
  # Each truck copies the acceleration of the one ahead and corrects its own gap.
  controller:
    a1: gap1/2 + rate1
    a2: (gap1 + gap2)/2 + rate1 + rate2
    a3: (gap1 + gap2 + gap3)/2 + rate1 + rate2 + rate3
safe: gap1 >= -3 and gap2 >= -3 and gap3 >= -3
initial: abs(gap1) <= 0.5 and abs(gap2) <= 0.5 and abs(gap3) <= 0.5 and rate1 == 0 and rate2 == 0 and rate3 == 0
alpha: 2*h

demonstrations:
  starts: max(abs(gap1), abs(gap2), abs(gap3)) <= 1.2 and max(abs(rate1), abs(rate2), abs(rate3)) <= 0.7
  runs: 1000
  duration: 4
  hold: 0.05
  sample-every: 0.25
  error: random

# The cost of a proof grows steeply with the states, so the network is small and smooth, and the margins wide.
training:
  hidden: 14
  activation: tanh
  steps: 6000
  margins: {flow: 0.35}
