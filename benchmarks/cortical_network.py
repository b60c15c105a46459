"""A cortex-like network whose model shares nothing with `numeric.lif` or the inference.

Its neurons have conductances, a threshold that adapts, and a noisy input of their own. A fifth are
inhibitory. Weights are log-normal, each synapse has its own delay, and few neurons are recorded.
"""

import numpy as np

from graphs.runtime.jit import kernel
from numeric import lif

STEP = 0.25  # ms


def cortex(seconds: int, seed: int, shown: int = 30, size: int = 150, rhythm: float = 0.0) -> tuple:
    """The spikes of `shown` neurons, and the signed conductances among them.

    `rhythm` is the amplitude, in mV, of a 9 Hz input to all.
    """
    random = np.random.default_rng(seed)
    inhibitory = np.arange(size) % 5 == 4
    wired = (random.random((size, size)) < np.where(inhibitory, 0.15, 0.07)) & ~np.eye(
        size, dtype=bool
    )
    weights = wired * np.where(inhibitory, -0.35, 0.07) * random.lognormal(0, 0.5, (size, size))
    lags = np.rint(random.uniform(1, 5, (size, size)) / STEP).astype(np.int64)
    rests = random.normal(-56.5, 1.0, size) + 2 * inhibitory
    spikes = _run(weights, lags, rests, rhythm, round(1000 * seconds / STEP), shown, random)
    return lif.Run(spikes // shown * STEP, spikes % shown), weights[:shown, :shown]


@kernel
def _run(weights, lags, rests, rhythm, steps, shown, random):
    size, spikes = len(rests), [0]
    inbox = np.zeros((lags.max() + 1, 2, size))
    potentials, noise, adaptation = rests.copy(), np.zeros(size), np.zeros(size)
    exciting, inhibiting, last = np.zeros(size), np.zeros(size), np.full(size, -99)
    for step in range(steps):
        now, wave = step % len(inbox), rhythm * np.sin(2 * np.pi * 0.009 * STEP * step)
        for i in range(size):
            exciting[i] += inbox[now, 0, i] - exciting[i] * STEP / 2 + 1e-20
            inhibiting[i] += inbox[now, 1, i] - inhibiting[i] * STEP / 5 + 1e-20
            inbox[now, 0, i] = inbox[now, 1, i] = 0
            noise[i] += 8.0 * (random.random() - 0.5) - noise[i] * STEP / 4
            adaptation[i] += 1e-20 - adaptation[i] * STEP / 150
            v = potentials[i]
            pull = rests[i] + noise[i] + wave - v - exciting[i] * v - inhibiting[i] * (v + 78)
            potentials[i] += pull * STEP / 12
            if potentials[i] > adaptation[i] - 50 and step > last[i] + 8:
                potentials[i], last[i] = -58.0, step
                adaptation[i] += 1.5
                if i < shown:
                    spikes.append(step * shown + i)
                for k in np.flatnonzero(weights[:, i]):
                    slot = (step + lags[k, i]) % len(inbox)
                    inbox[slot, int(weights[k, i] < 0), k] += abs(weights[k, i])
    return np.array(spikes[1:])
