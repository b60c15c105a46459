"""Slow, obvious simulators of the model, which share no code with the product's."""

import math

import numpy as np

from numeric import lif


def _arrays(network):
    names = "gamma", "threshold", "reset", "refractory"
    each = [np.broadcast_to(getattr(network, name), network.size).astype(float) for name in names]
    return *each, np.broadcast_to(network.delay, network.weights.shape)


def by_events(network, duration, potentials, drive=None):
    """Move every neuron to the next event of any of them."""
    gamma, threshold, reset, refractory, delay = _arrays(network)
    drive = np.broadcast_to(network.drive if drive is None else drive, network.size)
    rest, v, now = drive / gamma, np.array(potentials, float), 0.0
    free, pending, spikes = np.full(network.size, -math.inf), [], []

    def fire(which):
        for j in np.flatnonzero(which):
            spikes.append((now, j))
            v[j], free[j] = reset[j], now + refractory[j]
            pending.extend((now + delay[i, j], i, j) for i in np.flatnonzero(network.weights[:, j]))

    while True:
        since = np.maximum(now, free)
        with np.errstate(all="ignore"):
            due = since + np.log((rest - v) / (rest - threshold)) / gamma
        due[rest <= threshold] = math.inf
        now = min([due.min(), *(time for time, _, _ in pending)])
        if now >= duration:
            return lif.Run(*np.reshape(sorted(spikes), (-1, 2)).T, drive)
        v = rest + (v - rest) * np.exp(-gamma * np.maximum(now - since, 0))
        fire(due == now)
        for time, i, j in pending:
            v[i] += network.weights[i, j] * (time == now and now > free[i])
        pending[:] = [arrival for arrival in pending if arrival[0] > now]
        fire(v >= threshold)


def by_clock(network, duration, step, seed, order="arrive, fire", euler=False, runs=1):
    """Time steps, with one delay for all. `order` is what follows the decay in each step."""
    gamma, threshold, reset, _, delay = _arrays(network)
    random, shape = np.random.default_rng(seed), (runs, network.size)
    drives = network.drive * (1 + network.spread * random.uniform(-0.5, 0.5, shape))
    v, lag = random.uniform(reset, threshold, shape), round(delay.max() / step)
    pull = gamma * step if euler else -np.expm1(-gamma * step)
    fired = np.zeros((round(duration / step) + lag, *shape), bool)
    for k in range(lag, len(fired)):
        v += (drives / gamma - v) * pull
        for action in order.split(", "):
            if action == "arrive":
                v += fired[k - lag] @ network.weights.T
            if action in ("fire", "detect"):
                fired[k] = v >= threshold
            if action in ("fire", "reset"):
                v = np.where(fired[k], reset, v)
    spikes = [np.nonzero(fired[lag:, run]) for run in range(runs)]
    return [lif.Run(k * step, i, drive) for (k, i), drive in zip(spikes, drives, strict=True)]
