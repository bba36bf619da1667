"""Makes policy.json: a 2-16-1 ReLU network, with its output clipped to the motor's limits, that imitates a PD law.

It stands in for a policy from reinforcement learning. Needs NumPy.
"""

import json
import pathlib

import numpy as np

LIMIT, WIDTH, STEPS = 8.0, 16, 4000
random = np.random.default_rng(1)
weights = [random.normal(0, 1, (WIDTH, 2)), random.normal(0, 1, WIDTH), random.normal(0, 0.3, (1, WIDTH)), np.zeros(1)]
mean = [np.zeros_like(w) for w in weights]
square = [np.zeros_like(w) for w in weights]

for step in range(1, STEPS + 1):
    states = random.uniform([-1, -3], [1, 3], (256, 2))
    teacher = -9.81 * np.sin(states[:, :1]) - states @ [[8.0], [5.0]]
    hidden = np.maximum(states @ weights[0].T + weights[1], 0)
    miss = (hidden @ weights[2].T + weights[3] - teacher) / len(states)
    back = miss @ weights[2] * (hidden > 0)
    for w, m, s, slope in zip(weights, mean, square, [back.T @ states, back.sum(0), miss.T @ hidden, miss.sum(0)]):
        m += 0.1 * (slope - m)
        s += 0.001 * (slope**2 - s)
        w -= 0.01 * (1 - step / STEPS) * (m / (1 - 0.9**step)) / (np.sqrt(s / (1 - 0.999**step)) + 1e-8)

rounded = [w.round(4).tolist() for w in weights]
layers = [
    {"activation": "relu", "weights": rounded[0], "bias": rounded[1]},
    {"activation": "linear", "weights": rounded[2], "bias": rounded[3]},
    {"low": [-LIMIT], "high": [LIMIT]},
]
text = '{"layers": [\n' + ",\n".join(map(json.dumps, layers)) + "\n]}\n"
pathlib.Path(__file__).with_name("policy.json").write_text(text)
