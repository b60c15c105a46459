"""Decoding a data set at every parameter of a metric."""

from collections.abc import Hashable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any, Unpack

from threadpoolctl import threadpool_limits

from graphs.runtime.progress import Progress, silent
from numeric.arguments import finite, whole
from numeric.spikes.decoding import SCORES, DecodeOptions, Decoder, Decoding, Verdict
from numeric.spikes.metrics import Metric, metric_distances
from numeric.spikes.trials import Trials, required_labels


@dataclass(frozen=True, eq=False)
class Sweep(Decoding):
    """The `Decoding` of one neuron, or of several at one k, along `values` of q or tau.

    Attributes:
        metric: The distance that was used.
        neurons: The names of the neurons.
        k: The cost of giving a spike to another neuron.
        values: The values of q or tau, from coarse to fine.
    """

    metric: Metric
    neurons: tuple[Hashable, ...]
    k: float | None
    values: tuple[float | None, ...]


def sweep(
    trials: Trials,
    metric: Metric | str = "spike",
    *,
    workers: int | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
    **options: Unpack[DecodeOptions],
) -> list[Sweep]:
    """A `Sweep` for each neuron or, with the metric "multi", for each k with all neurons together.

    Only one matrix is held at a time. An `executor` gets one task for each matrix.

    Args:
        trials: The labelled trials.
        metric: A `Metric`, or the name of one.
        workers: The number of threads. Default: one for each core.
        progress: Hears the stage, and the share that is done.
        executor: Spreads the matrices over processes or a cluster.
        **options: Any of `shuffles`, `resamples`, `z`, `zero`, `shuffle` and `seed`, as ``deltasum
            spikes decode`` has them.

    Returns:
        The sweeps.

    Raises:
        InputError: If there are not two classes of two trials.

    Example:
        >>> trials = Trials([[0.1], [0.12], [0.4], [0.42]], ["early", "early", "late", "late"])
        >>> sweep(trials, Metric("spike", q=[0, 8]))[0].percent_correct.values
        array([ 50., 100.])
    """
    metric = metric if isinstance(metric, Metric) else Metric(metric)
    decoder = Decoder.of(required_labels(trials), options)
    series, values = metric.series(trials), metric.values(trials.duration)
    chosen = {neurons: trials.select(neurons) for neurons, _ in series}
    jobs = [(chosen[neurons], value, k) for neurons, k in series for value in values]
    workers = None if workers is None else whole(workers, "workers")
    judge, verdicts = partial(_judge, metric, decoder, workers), list[Verdict]()

    def report(stage: str, done: float) -> None:
        (progress or silent)(f"decoding by {metric.name}", (len(verdicts) + done) / len(jobs))

    with threadpool_limits(1, "blas"):  # its idle threads would spin on the cores that ours need
        for verdict in (
            executor.map(judge, jobs) if executor else (judge(job, report) for job in jobs)
        ):
            report("", 1.0)
            verdicts.append(verdict)
    found = []
    for index, (neurons, k) in enumerate(series):
        decoding = decoder.collect(verdicts[index * len(values) : (index + 1) * len(values)])
        found.append(Sweep(**vars(decoding), metric=metric, neurons=neurons, k=k, values=values))
    return found


def _judge(
    metric: Metric,
    decoder: Decoder,
    workers: int | None,
    job: tuple[Trials, Any, float | None],
    progress: Progress | None = None,
) -> Verdict:
    distances = metric_distances(metric, *job, workers=workers, progress=progress)
    return decoder.judge(distances, workers)


@dataclass(frozen=True)
class Redundancy:
    """The `redundancy_index` of two neurons at one k.

    Attributes:
        neurons: The names of the neurons.
        k: The cost of giving a spike to another neuron.
        percent_correct: The index by percent correct.
        information: The index by information less its bias B1.
    """

    neurons: tuple[Hashable, ...]
    k: float
    percent_correct: float | None
    information: float | None


def redundancy_index(first: float, second: float, joint: float) -> float | None:
    """(G₁ + G₂ − G) / min(G₁, G₂) for the best scores of two neurons alone and together.

    1 is redundant, 0 independent, below 0 synergy, and above 1 interference. It is None unless
    both neurons score above 0.

    Args:
        first: G₁, one neuron's best score.
        second: G₂, the other's.
        joint: G, that of the two together.

    Returns:
        The index, or None.

    Example:
        >>> redundancy_index(0.25, 0.5, 0.5), redundancy_index(0.25, 0.5, 0.75)
        (1.0, 0.0)
    """
    weaker, stronger = sorted([finite(first, "first"), finite(second, "second")])
    return (weaker + stronger - finite(joint, "joint")) / weaker if weaker > 0 else None


def redundancies(sweeps: Iterable[Sweep]) -> list[Redundancy]:
    """The `Redundancy` of each "multi" sweep of two neurons whose own "spike" sweeps are given.

    The best scores are taken over the values of q that the three have in common.

    Args:
        sweeps: The results of `sweep`, for both metrics.

    Returns:
        One for each pair and k.

    Example:
        >>> from numeric.spikes import simulate_trials
        >>> trials = simulate_trials({"slow": 2, "fast": 20}, duration=1, size=10, neurons=2)
        >>> alone = sweep(trials, Metric("spike", q=0))
        >>> together = sweep(trials, Metric("multi", q=0, k=[0, 2]))
        >>> len(redundancies(alone + together))
        2
    """
    sweeps = list(sweeps)
    singles = {each.neurons[0]: each for each in sweeps if each.metric.name == "spike"}
    found = []
    for pair in sweeps:
        if pair.k is None or len(pair.neurons) != 2 or not singles.keys() >= set(pair.neurons):
            continue
        three = [*(singles[neuron] for neuron in pair.neurons), pair]
        if common := set.intersection(*(set(each.values) for each in three)):
            indices = [
                redundancy_index(*(_peak(s, name, common) for s in three)) for name in SCORES
            ]
            found.append(Redundancy(pair.neurons, pair.k, *indices))
    return found


def _peak(each: Sweep, score: str, values: set[float | None]) -> float:
    return float(getattr(each, score).corrected[[value in values for value in each.values]].max())
