"""Clustering with its chance level and its sampling error."""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypedDict, Unpack

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import check_memory, one_of, positive, whole
from numeric.spikes.clustering import DEFAULT_ZERO, Classifier, checked_exponent, checked_matrix
from numeric.spikes.information import information_bias, informations, percents
from numeric.spikes.labels import decodable_classes
from numeric.spikes.scores import Score
from numeric.spikes.trains import listed, thread_count

SHUFFLE_KINDS = ("labels", "entries")
SCORES = ("percent_correct", "information")
_DRAWS_AT_ONCE = 200


class DecodeOptions(TypedDict, total=False):
    """The keyword arguments of everything that decodes.

    z, zero: as for `cluster`.
    shuffles: how many give the chance level and the p-values. Default: 200.
    shuffle: "labels" (the default) permutes the trials' labels. "entries" permutes the distances,
        as the thesis does; that is no test, so it gives no p-value.
    resamples: bootstrap samples of the trials within each class, for intervals. Default: 0.
    seed: of shuffles and samples. Default: 0.
    """

    z: float
    zero: float
    shuffles: int
    shuffle: str
    resamples: int
    seed: int


@dataclass(frozen=True, eq=False)
class Decoding:
    """The result of decoding a series of matrices.

    Attributes:
        classes: The stimuli, in the order of the rows.
        confusion: ``confusion[p]`` counts, for matrix p, the trials of each class (row) that went
            to each class (column).
        percent_correct: The mean share of a class that was assigned correctly, in percent.
        information: The information between true and assigned class, in bits.
        bias: The terms B1 and B2 of `information_bias` for this many trials and classes.
    """

    classes: tuple[Hashable, ...]
    confusion: np.ndarray
    percent_correct: Score
    information: Score
    bias: tuple[float, float]


def decode(
    distances: Any,
    labels: Iterable[Any],
    *,
    workers: int | None = None,
    **options: Unpack[DecodeOptions],
) -> Decoding:
    """`cluster` one matrix, or a series from coarse to fine, and compare with shuffles.

    All matrices get the same shuffles, so that the p-value allows for choosing the best.

    Args:
        distances: A square matrix, or a series of them.
        labels: The stimulus of each trial.
        workers: The number of threads. Default: one for each core.
        **options: Any of `shuffles`, `resamples`, `z`, `zero`, `shuffle` and `seed`, as ``deltasum
            spikes decode`` has them.

    Returns:
        The scores of each matrix, with their chance levels.

    Raises:
        InputError: If the matrices do not fit the labels.

    Example:
        >>> counts = np.array([0, 1, 2, 1, 7, 8, 9, 8])
        >>> decode(abs(counts[:, None] - counts), [0] * 4 + [1] * 4).percent_correct.values
        array([100.])
    """
    decoder, series = Decoder.of(labels, options), listed(distances, "distances")
    if not series or np.ndim(series[0][:1] if isinstance(series[0], list) else series[0]) < 2:
        series = [series]
    return decoder.collect([decoder.judge(matrix, workers) for matrix in series])


class Verdict(NamedTuple):
    """For one matrix. Each array of draws has a row of percents and a row of bits."""

    confusion: np.ndarray
    shuffled: np.ndarray
    resampled: np.ndarray
    replaced_zeros: bool


@dataclass(frozen=True, eq=False)
class Decoder:
    """Checked labels and `DecodeOptions`."""

    classes: tuple[Hashable, ...]
    codes: np.ndarray
    z: float
    zero: float
    shuffles: int
    shuffle: str
    resamples: int
    seed: int

    @classmethod
    def of(cls, labels: Iterable[Any], options: DecodeOptions) -> "Decoder":
        if unknown := options.keys() - DecodeOptions.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        labels = listed(labels, "labels")
        decoder = cls(
            *decodable_classes(labels, len(labels)),
            checked_exponent(options.get("z", 1)),
            positive(options.get("zero", DEFAULT_ZERO), "zero"),
            whole(options.get("shuffles", 200), "shuffles", 0),
            one_of(options.get("shuffle", "labels"), "shuffle", SHUFFLE_KINDS),
            whole(options.get("resamples", 0), "resamples", 0),
            whole(options.get("seed", 0), "seed", 0),
        )
        check_memory(1e3 * (decoder.shuffles + decoder.resamples), "the draws", "take fewer")
        cells = len(decoder.classes) ** 2
        check_memory(32.0 * _DRAWS_AT_ONCE * cells, "the confusion matrices", "merge classes")
        return decoder

    def judge(self, distances: Any, workers: int | None) -> Verdict:
        """The random numbers start afresh, so every matrix gets the same."""
        matrix = checked_matrix(distances)
        if len(matrix) != len(self.codes):
            raise InputError(f"there are {len(matrix)} trials, but {len(self.codes)} labels")
        shuffling, resampling = np.random.default_rng(self.seed).spawn(2)
        classifier = self._classifier(matrix)
        confusions = partial(classifier.confusions, workers=thread_count(workers))
        if self.shuffle == "labels":
            codes = (shuffling.permuted(c, axis=1) for c in self._copies(self.shuffles))
            shuffled = _scored(map(confusions, codes))
        else:
            mixed = (self._classifier(_mixed(matrix, shuffling)) for _ in range(self.shuffles))
            shuffled = _scored(each.confusions(self.codes[None]) for each in mixed)
        resampled = _scored(
            confusions(copies, self._weights(len(copies), resampling))
            for copies in self._copies(self.resamples)
        )
        confusion = classifier.confusions(self.codes[None])[0]
        return Verdict(confusion, shuffled, resampled, classifier.replaced_zeros)

    def collect(self, verdicts: Sequence[Verdict]) -> Decoding:
        """Join the verdicts of a series, and warn of what makes them doubtful."""
        trials, classes = len(self.codes), len(self.classes)
        if trials < classes**2:
            warnings.warn(
                f"{trials} trials are fewer than the {classes**2} cells of the confusion matrix, "
                "so the bias terms are unreliable; go by the shuffled level",
                stacklevel=3,
            )
        if any(verdict.replaced_zeros for verdict in verdicts):
            warnings.warn(
                "with z < 0, trials at distance 0 lift percent correct above 100/K even by "
                "chance; go by the shuffled level",
                stacklevel=3,
            )
        confusion = np.array([verdict.confusion for verdict in verdicts])
        bits = informations(confusion)
        if bits.any() and percents(confusion)[bits.argmax()] < 50 / classes:
            warnings.warn(
                "the most information comes with under half the percent correct of guessing: "
                "leaving a trial out of its own class can cause such errors, so go by the p-values",
                stacklevel=3,
            )
        shuffled = np.stack([verdict.shuffled for verdict in verdicts], axis=-1)
        resampled = np.stack([verdict.resampled for verdict in verdicts], axis=-1)
        bias, test = information_bias(trials, classes), self.shuffle == "labels"
        most_bits = float(np.log2(classes))
        return Decoding(
            self.classes,
            confusion,
            Score(percents(confusion), shuffled[0], resampled[0], 0.0, 100.0, test),
            Score(bits, shuffled[1], resampled[1], bias[0], most_bits, test),
            bias,
        )

    def _classifier(self, matrix: np.ndarray) -> Classifier:
        return Classifier(matrix, len(self.classes), self.z, self.zero)

    def _copies(self, count: int) -> Iterable[np.ndarray]:
        for first in range(0, count, _DRAWS_AT_ONCE):
            yield np.tile(self.codes, (min(_DRAWS_AT_ONCE, count - first), 1))

    def _weights(self, count: int, random: np.random.Generator) -> np.ndarray:
        """How often each trial is drawn. It is never compared with its own copies."""
        weights = np.empty((count, len(self.codes)))
        for code, size in enumerate(np.bincount(self.codes)):
            weights[:, self.codes == code] = random.multinomial(size, [1 / size] * size, count)
        return weights


def _scored(batches: Iterable[np.ndarray]) -> np.ndarray:
    return np.hstack([np.empty((2, 0)), *([percents(b), informations(b)] for b in batches)])


def _mixed(matrix: np.ndarray, random: np.random.Generator) -> np.ndarray:
    upper = ~np.tri(len(matrix), dtype=bool)
    mixed = np.zeros_like(matrix)
    mixed[upper] = mixed.T[upper] = random.permutation(matrix[upper])
    return mixed
