"""The model as it is printed, in plain Python."""

import math
from statistics import NormalDist


def q(x):
    return x / math.expm1(x) if x else 1.0


def rates(v):
    return (
        (0.1 * q(1 - v / 10), 0.125 * math.exp(-v / 80)),
        (q(2.5 - v / 10), 4 * math.exp(-v / 18)),
        (0.07 * math.exp(-v / 20), 1 / (math.exp(3 - v / 10) + 1)),
    )


def channels(membrane, n, m, h):
    return (
        (membrane.g_potassium * n**4, membrane.e_potassium),
        (membrane.g_sodium * m**3 * h, membrane.e_sodium),
        (membrane.g_leak, membrane.e_leak),
    )


def signal(series, u):
    cosines = (c * math.cos(2 * math.pi * k * u) for k, c in enumerate(series.cosines, 1))
    sines = (s * math.sin(2 * math.pi * k * u) for k, s in enumerate(series.sines, 1))
    return series.constant + sum(cosines) + sum(sines)


def euler_maruyama(model, step, normals, start):
    states = [tuple(start)]
    for i, z in enumerate(normals):
        v, *gates, xi = states[-1]
        target = model.amplitude * signal(model.signal, i * step / model.period_ms)
        d = model.tau * (target - xi) * step + model.gamma * math.sqrt(model.tau * step) * z
        current = sum(g * (v - e) for g, e in channels(model.membrane, *gates))
        moved = [
            j + (a * (1 - j) - b * j) * step for j, (a, b) in zip(gates, rates(v), strict=True)
        ]
        states.append((v + d - current * step, *moved, xi + d))
    return states


def rush_larsen_step(membrane, state, d, step):
    v, *gates = state
    total = sum(g for g, _ in channels(membrane, *gates))
    settled = sum(g * e for g, e in channels(membrane, *gates)) / total
    decay = math.exp(-total * step)
    moved = [
        a / (a + b) + (j - a / (a + b)) * math.exp(-step * (a + b))
        for j, (a, b) in zip(gates, rates(v), strict=True)
    ]
    return settled + (v - settled) * decay + d * (1 - decay) / (total * step), *moved


def counter_normal(keys, position):
    def uniform(counter):
        z = counter * 0x9E3779B97F4A7C15
        for key in keys:
            z = (z + key) % 2**64
            z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
            z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
            z ^= z >> 31
        return ((z >> 12) + 0.5) / 2**52

    second = position % 32 >= 16
    first = position - 16 * second
    angle = 2 * math.pi * (uniform(first + 16) - 0.5)
    return math.sqrt(-2 * math.log(uniform(first))) * (math.sin if second else math.cos)(angle)


def density(points, sigma, x, y):
    across, along = NormalDist(x, sigma[0]), NormalDist(y, sigma[1])
    return sum(across.pdf(a) * along.pdf(b) for a, b in points) / len(points)
