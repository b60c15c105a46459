"""The multi-neuron distance of Aronov (2003), for any number of neurons."""

import math
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError, TooLargeError
from graphs.runtime.progress import Progress
from numeric.arguments import finite_array
from numeric.spikes.alignment import is_exact
from numeric.spikes.edit_lanes import edit_work
from numeric.spikes.matching import matching_tile
from numeric.spikes.tiles import Work, matrices
from numeric.spikes.trains import Packed, Train, listed, pack, parameters

LabelledTrain = Mapping[Any, Train] | Iterable[tuple[Any, Hashable]]
"""Each neuron's spike times, or pairs of a time and a neuron."""

MAX_SPIKES_IN_REACH = 5000


def multi_neuron_distances(
    trains: Iterable[LabelledTrain],
    q: Any,
    k: Any,
    *,
    saturating: bool = False,
    others: Iterable[LabelledTrain] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> np.ndarray:
    """D_multi[q, k]: as `spike_time_distances`, and giving a spike to another neuron costs k.

    A train is a mapping from neurons to times, or a list of (time, neuron) pairs. At k = 0 the
    neurons are pooled, and from k = 2 on their own distances add up. Sequences of q and of k each
    add an axis, in that order. k may also be a table ``{(neuron, neuron): cost}`` that obeys the
    triangle inequality. If `saturating`, a move costs 1 − exp(−q·|Δt|).

    D. Aronov, J. Neurosci. Methods 124, 175 (2003).

    Args:
        trains: For each trial, the spikes of all its neurons.
        q: The cost of moving a spike, in 1/s; or a sequence of such costs.
        k: The cost of relabelling: a number, a sequence or a table.
        saturating: Whether the cost of a move levels off at 1.
        others: Trains to compare them with. Default: the trains themselves.
        workers: The number of threads. Default: one for each core.
        progress: Hears the stage, and the share that is done.

    Returns:
        A matrix with a row for each train, and a column for each of `others`. A sequence of
        parameters adds a first axis.

    Raises:
        InputError: If a time is not a finite number, or a parameter is out of its range.
        TooLargeError: If the result would not fit in memory.

    Example:
        >>> multi_neuron_distances([{"a": [0.5]}, {"b": [0.75]}], q=1, k=[0, 1, 2])[:, 0, 1]
        array([0.25, 1.25, 2.  ])
    """
    moves, q_shape = parameters(q, "q", "1/s")
    everyone = _by_neuron(trains, "trains")
    split = None if others is None else len(everyone)
    everyone += [] if others is None else _by_neuron(others, "others")
    names = list(dict.fromkeys(name for train in everyone for name in train))
    if isinstance(k, Mapping):
        changes, k_shape = [_relabelling(k, names)], tuple[int, ...]()
    else:
        changes, k_shape = parameters(k, "k", "dimensionless")
    own = [pack([t.get(name, ()) for t in everyone], f"neuron {name}: trains") for name in names]
    rational = not saturating and not isinstance(k, Mapping) and math.inf not in moves
    if rational and is_exact(moves + changes, [t for train in everyone for t in train.values()]):
        result = _exact_matrices(everyone, split, moves, changes)
    else:
        pooled, neurons = _pooled(own, len(everyone))
        works = [
            _work(own, pooled, neurons, float(move), change, saturating)
            for move, change in product(moves, changes)
        ]
        result = matrices(works, pooled.counts, split, _cost, workers, progress)
    return result.reshape(*q_shape, *k_shape, *result.shape[1:])


def _by_neuron(trains: Iterable[LabelledTrain], name: str) -> list[Mapping[Any, Train]]:
    found = []
    for index, train in enumerate(listed(trains, name)):
        if not isinstance(train, Mapping):
            pairs, train = train, {}
            try:
                for time, neuron in pairs:
                    if isinstance(neuron, numbers.Real) and neuron % 1:
                        raise ValueError  # two times, rather than a time and a neuron
                    train.setdefault(neuron, []).append(time)
            except (TypeError, ValueError):
                raise InputError(
                    f"{name}[{index}] must map neurons to times, or list (time, neuron) pairs"
                ) from None
        found.append(train)
    return found


def _relabelling(costs: Mapping[Any, Any], names: Sequence[Hashable]) -> np.ndarray:
    rows = [
        [costs.get((a, b), costs.get((b, a), 0 if a == b else None)) for b in names] for a in names
    ]
    for (i, a), (j, b) in product(enumerate(names), repeat=2):
        if rows[i][j] is None:
            raise InputError(f"k has no cost for the neurons {(a, b)!r}")
    table = finite_array(rows, "k", None).reshape(len(names), len(names))
    if (table < 0).any() or table.diagonal().any() or (table != table.T).any():
        raise InputError("k must be symmetric, not negative, and 0 from a neuron to itself")
    for name, row in zip(names, table, strict=True):
        if (table > (row[:, None] + row) * (1 + 1e-12)).any():
            raise InputError(f"k breaks the triangle inequality: a detour by {name!r} is cheaper")
    return table


def _pooled(own: Sequence[Packed], count: int) -> tuple[Packed, np.ndarray]:
    """Each train's spikes in order of time, and their neurons."""
    joined = Packed.of([neuron.values for neuron in own])
    owners = np.concatenate([np.empty(0, int), *(neuron.owners for neuron in own)])
    order = np.lexsort((joined.values, owners))
    starts = np.searchsorted(owners[order], np.arange(count + 1))
    return Packed(joined.values[order], starts), joined.owners[order]


def _work(
    own: Sequence[Packed], pooled: Packed, neurons: np.ndarray, q: float, k: Any, saturating: bool
) -> Work:
    if not saturating and not isinstance(k, np.ndarray) and (k == 0 or k >= 2):
        parts = [edit_work(part, q, ordered=True) for part in ([pooled] if k == 0 else own)]
        return partial(_summed, parts)
    table = k if isinstance(k, np.ndarray) else min(float(k), 2.0) * (1 - np.eye(len(own)))
    times = pooled.values
    if q == math.inf:
        times, q = np.unique(times, return_inverse=True)[1].astype(float), 1e3
    _check_size(Packed(times, pooled.starts), math.inf if saturating or not q else 4 / q)
    return partial(matching_tile, times, neurons, pooled.starts, q, table, bool(saturating))


def _summed(parts: Sequence[Work], *tile: Any) -> None:
    for part in parts:
        part(*tile)


def _cost(lengths: np.ndarray, longest: int) -> np.ndarray:
    return (2.0 + 0.1 * np.minimum(lengths, longest)) * lengths * longest


def _check_size(pooled: Packed, span: float) -> None:
    if pooled.counts.max(initial=0) <= MAX_SPIKES_IN_REACH:
        return
    for times in pooled.split():
        if (times[MAX_SPIKES_IN_REACH:] - times[:-MAX_SPIKES_IN_REACH] <= span).any():
            raise TooLargeError(
                f"a train has more than {MAX_SPIKES_IN_REACH:,} spikes within reach of one "
                "another; take shorter trials, fewer neurons or a larger q"
            )


def _exact_matrices(
    everyone: Sequence[Mapping[Any, Train]], split: int | None, moves: list, changes: list
) -> np.ndarray:
    from symbolic.cayley_menger.trains import exact_spike_distances

    pairs = [[(time, name) for name in train for time in train[name]] for train in everyone]
    result = np.empty((len(moves) * len(changes), len(pairs), len(pairs)), dtype=object)
    for layer, (q, k) in zip(result, product(moves, changes), strict=True):
        layer[:] = exact_spike_distances(pairs, q, min(k, 2))
    return result if split is None else result[:, :split, split:]
