"""Simulation event by event, with exact spike times."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError, TooLargeError
from graphs.runtime.machine import core_count
from graphs.runtime.progress import Progress, silent
from graphs.runtime.threads import Tick, watched
from numeric.arguments import check_memory, finite, whole
from numeric.connectivity.arrays import LARGEST, bounded
from numeric.lif.events import advance
from numeric.lif.network import Network, parameters_of
from numeric.lif.runs import Run, State, indices
from numeric.lif.window import REST

MAX_RUNS = 1_000_000
_BYTES_PER_SPIKE = 64  # while they are sorted


def simulate(
    network: Network,
    duration_ms: float,
    *,
    start: Any = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Run:
    """One run with the network's own drive, up to but not including its last instant.

    `start` is a `State` to go on from, or the potentials at time 0. By default they are drawn
    uniformly between reset and threshold. At one instant spikes come first, then the sum of the
    arrivals, then the ends of refractory times.

    >>> alone = Network([[0]], drive=1.5, gamma=0.05, threshold=20, delay=2)
    >>> first = simulate(alone, 30, start=0)
    >>> first.times_ms.round(3), simulate(alone, 30, start=first.state).times_ms.round(3)
    (array([21.972]), array([43.944]))
    """
    drive = bounded(network.drive, "drive", network.size)
    if not isinstance(start, State):
        start = _at_time_zero(network, drive, start, np.random.default_rng(whole(seed, "seed", 0)))
    return _simulate_all(network, [(start, drive)], duration_ms, 1, progress)[0]


def simulate_runs(
    network: Network,
    runs: int | Sequence[State],
    duration_ms: float,
    *,
    start: Any = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress = silent,
) -> list[Run]:
    """Several runs, each with drives of its own, drawn within the network's `spread`.

    `runs` is their number, or their states, to go on with the drives that they had.
    `start` gives the potentials at time 0, as in `simulate`.
    """
    if isinstance(runs, Sequence):
        if not all(isinstance(state, State) for state in runs):
            raise InputError("runs must be a number, or the states of earlier runs")
        starts = [(state, state.drive) for state in runs]
        return _simulate_all(network, starts, duration_ms, workers, progress)
    if whole(runs, "runs") > MAX_RUNS:
        raise TooLargeError(f"{runs:,} runs, and the limit is {MAX_RUNS:,}")
    check_memory(80.0 * runs * network.size, "the runs", "ask for fewer")
    random, starts = np.random.default_rng(whole(seed, "seed", 0)), []
    for _ in range(int(runs)):
        drive = network.drive * (1 + network.spread * random.uniform(-0.5, 0.5, network.size))
        starts.append((_at_time_zero(network, drive, start, random), drive))
    return _simulate_all(network, starts, duration_ms, workers, progress)


def _at_time_zero(
    network: Network, drive: np.ndarray, potentials: Any, random: np.random.Generator
) -> State:
    size = network.size
    if potentials is None:
        potentials = random.uniform(network.reset, network.threshold, size)
    potentials, never = bounded(potentials, "start", size), np.full(size, -1.0)
    return State(0.0, potentials, np.zeros(size), never, drive, np.empty(0), np.empty(0, int))


def _simulate_all(
    network: Network,
    starts: Sequence[tuple[State, np.ndarray]],
    duration_ms: float,
    workers: int | None,
    progress: Progress,
) -> list[Run]:
    threads = core_count() if workers is None else whole(workers, "workers")
    simulator, done = _Simulator(network, finite(duration_ms, "the duration", 0), len(starts)), 0.0

    def tick(share: float) -> None:
        nonlocal done
        done += share
        progress("simulating", done / len(starts))

    return watched(simulator.run, starts, threads, tick)


class _Simulator:
    """A network laid out for the event loop."""

    def __init__(self, network: Network, duration: float, runs: int) -> None:
        self.parameters, self.duration, self.runs = parameters_of(network), duration, runs
        senders, targets = np.nonzero(network.weights.T)
        delays = self.parameters.delay[targets, senders]
        order = np.lexsort((delays, senders))
        bounds = np.searchsorted(senders, np.arange(network.size + 1))
        weights = network.weights[targets, senders]
        self.wiring = bounds, targets[order], weights[order], delays[order]
        self.shortest, self.longest = delays.min(initial=np.inf), delays.max(initial=0)

    def run(self, start: tuple[State, np.ndarray], tick: Tick) -> Run:
        state, size = start[0], len(self.parameters.gamma)
        drive = bounded(start[1], "drive", size).copy()
        now = float(bounded(state.time_ms, "the state's time", least=0))
        stop = now + self.duration
        cells = self._cells(state, drive)
        period = min(self._shortest_period(drive, stop), 10 / self.parameters.gamma.max())
        window = min(max(self.shortest, period / 100), period)
        sent = bounded(state.sent_ms, "the state's sent_ms", np.size(state.senders)).copy()
        senders = indices(state.senders, "the state's senders", size)
        all_times, all_neurons, count = [sent[:0]], [senders[:0]], 0
        while now < stop:
            arguments = cells, self.wiring, sent, senders, now, stop, self.shortest, window
            reached, times, neurons = advance(*arguments)
            order = np.lexsort((neurons, times))
            all_times.append(times[order])
            all_neurons.append(neurons[order])
            sent, senders = np.append(sent, times), np.append(senders, neurons)
            under_way = sent + self.longest >= reached
            sent, senders = sent[under_way], senders[under_way]
            tick((reached - now) / self.duration)
            now, count = reached, count + len(times)
            self._check_room(count * self.duration / max(now - state.time_ms, 1e-300))
        potentials, since, deaf_until = cells.T[:REST].copy()
        end = State(stop, potentials, since, deaf_until, drive, sent, senders)
        return Run(np.concatenate(all_times), np.concatenate(all_neurons), drive, end)

    def _cells(self, state: State, drive: np.ndarray) -> np.ndarray:
        p, size = self.parameters, len(drive)
        potentials = bounded(state.potentials, "the state's potentials", size)
        since = bounded(state.since_ms, "the state's since_ms", size, least=0)
        deaf_until = bounded(state.deaf_until_ms, "the state's deaf_until_ms", size)
        former = bounded(state.drive, "the state's drive", size) / p.gamma
        decay = np.exp(-p.gamma * np.maximum(state.time_ms - since, 0))
        current = former + (potentials - former) * decay
        overdue = np.maximum(potentials, current) > p.threshold + 1e-5 * (p.threshold - p.reset)
        for i in np.flatnonzero(overdue & (since < state.time_ms))[:1]:
            raise InputError(f"neuron {i} is past its threshold before the state's time")
        changed = (former != drive / p.gamma) & (since < state.time_ms)
        potentials = np.where(changed, current, potentials)
        since = np.where(changed, state.time_ms, since)
        near = p.threshold - 1e-5 * (p.threshold - p.reset)
        constants = drive / p.gamma, p.gamma, near, p.threshold, p.reset, p.refractory
        return np.column_stack([potentials, since, deaf_until, *constants])

    def _shortest_period(self, drive: np.ndarray, stop: float) -> float:
        periods = self.parameters.free_periods(drive)
        if stop > LARGEST or stop > LARGEST * periods.min():
            raise TooLargeError(f"times near {stop:g} ms are too coarse in doubles; run for less")
        return float(periods.min())

    def _check_room(self, spikes: float) -> None:
        total = spikes * self.runs
        check_memory(_BYTES_PER_SPIKE * total, f"about {total:.2g} spikes", "run for less time")
