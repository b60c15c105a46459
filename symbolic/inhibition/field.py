"""The general field, and its normal form."""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from graphs.runtime.errors import InputError, TooLargeError
from symbolic.algebra.exact import to_fraction
from symbolic.inhibition.system import Rationals, System, Vector, clipped, fractions, rational

MAX_NEURONS = 1000
Rows = tuple[Vector, ...]


@dataclass(frozen=True)
class NormalForm:
    """The general field's solutions are those of `field` at `stimulus`, plus `offset`.

    Attributes:
        field: A field with D = E, C = T = 0 and no negative threshold.
        stimulus: The stimulus for that field.
        offset: What to add to its solutions.
    """

    field: "Field"
    stimulus: Vector
    offset: Vector


@dataclass(frozen=True, init=False)
class Field:
    """Neurons that inhibit each other, with exact numbers.

    A response Z to the stimulus X solves d_i z_i = max(c_i, pos(x_i − t_i) − Σ_j a_ij pos(z_j −
    s_ij)), where pos(y) = max(0, y). Each of the last three arguments is one number, or one for
    each neuron.

    Args:
        coupling: A ≥ 0, with zero diagonal. Row i holds what inhibits neuron i.
        thresholds: One number, one for each sender j, or a matrix s_ij.
        scales: D > 0, which divides the responses.
        resting: C ≥ 0, the levels below which nothing inhibits a neuron.
        stimulus_thresholds: T, which is subtracted from the stimulus.

    Raises:
        InputError: A shape does not fit, or a number is out of range.
        TooLargeError: There are over 1000 neurons.

    Example:
        >>> Field([[0, 0.5], [0.5, 0]], thresholds=[0, 2]).step([4, 4], [4, 4])
        (Fraction(3, 1), Fraction(2, 1))
    """

    coupling: Rows
    thresholds: Any
    """A vector or, for thresholds of pairs, a matrix."""
    scales: Vector
    resting: Vector
    stimulus_thresholds: Vector

    def __init__(
        self,
        coupling: Any,
        thresholds: Any = 0,
        *,
        scales: Any = 1,
        resting: Any = 0,
        stimulus_thresholds: Any = 0,
    ) -> None:
        matrix = square_matrix(coupling, "coupling")
        size = len(matrix)
        for i, row in enumerate(matrix):
            if row[i]:
                raise InputError(f"coupling[{i}][{i}] must be 0: no neuron inhibits itself")
            _refuse([a.numerator < 0 for a in row], f"coupling[{i}]", "must not be negative")
        thresholds = _listed(thresholds)
        of_pairs = isinstance(thresholds, list) and any(map(_is_list, thresholds))
        vars(self).update(
            coupling=matrix,
            thresholds=(square_matrix if of_pairs else vector)(thresholds, "thresholds", size),
            scales=vector(scales, "scales", size),
            resting=vector(resting, "resting", size),
            stimulus_thresholds=vector(stimulus_thresholds, "stimulus_thresholds", size),
        )
        _refuse([d <= 0 for d in self.scales], "scales", "must be positive")
        _refuse([c < 0 for c in self.resting], "resting", "must not be negative")

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    @property
    def size(self) -> int:
        """The number of neurons."""
        return len(self.coupling)

    @property
    def has_pair_thresholds(self) -> bool:
        """Whether `thresholds` is a matrix."""
        return isinstance(self.thresholds[0], tuple)

    def step(self, stimulus: Any, response: Any) -> Vector:
        """φ(X)(Y), the right side of the equations over D. Solutions are its fixed points."""
        return tuple(map(max, self.unclipped(stimulus, response), self._offset))

    def unclipped(self, stimulus: Any, response: Any) -> Vector:
        """D⁻¹(X − T − A pos(Z − S)): for a solution Z, what it would be without its floor."""
        x = vector(stimulus, "stimulus", self.size)
        parts = zip(
            x, self.stimulus_thresholds, self._inhibition(response), self.scales, strict=True
        )
        return tuple((x - t - inhibition) / d for x, t, inhibition, d in parts)

    def stimulus_for(self, response: Any) -> Vector:
        """The inverse map T + DZ + A pos(Z − S): the greatest stimulus that Z is a solution for."""
        z = vector(response, "response", self.size)
        low = [value < floor for value, floor in zip(z, self._offset, strict=True)]
        _refuse(low, "response", "is below the neuron's resting level, so no stimulus gives it")
        parts = zip(self.stimulus_thresholds, self.scales, z, self._inhibition(z), strict=True)
        return tuple(t + d * value + inhibition for t, d, value, inhibition in parts)

    def normal_form(self, stimulus: Any) -> NormalForm:
        """The same problem with D = E, C = T = 0 and thresholds that are not negative."""
        coupling = [[a / d for a in row] for row, d in zip(self.coupling, self.scales, strict=True)]
        rows = self.thresholds if self.has_pair_thresholds else [self.thresholds]
        lowered = [[max(s - c, 0) for s, c in zip(row, self._offset, strict=True)] for row in rows]
        field = Field(coupling, lowered if self.has_pair_thresholds else lowered[0])
        return NormalForm(field, fractions(self._normal_stimulus(stimulus)), self._offset)

    # What follows is the package's way to and from the normal form.

    @cached_property
    def _offset(self) -> Vector:
        return tuple(c / d for c, d in zip(self.resting, self.scales, strict=True))

    @cached_property
    def _system(self) -> System:
        offset, links = [*map(rational, self._offset)], []
        for row, scale in zip(self._links, map(rational, self.scales), strict=True):
            lowered = clipped(s - offset[j] for j, _, s in row)
            links.append([(j, a / scale, s) for (j, a, _), s in zip(row, lowered, strict=True)])
        return System(links)

    @cached_property
    def _links(self) -> list[list[Any]]:
        rows = self.thresholds if self.has_pair_thresholds else [self.thresholds] * self.size
        return [
            [(j, rational(a), rational(thresholds[j])) for j, a in enumerate(row) if a]
            for row, thresholds in zip(self.coupling, rows, strict=True)
        ]

    @cached_property
    def _zero_stimulus(self) -> Vector:
        """The stimulus that is 0 in the normal form."""
        return self.stimulus_for(self._offset)

    def _inhibition(self, response: Any) -> Vector:
        z, zero = [*map(rational, vector(response, "response", self.size))], rational(Fraction())
        return fractions(
            sum((a * (z[j] - s) for j, a, s in row if z[j] > s), zero) for row in self._links
        )

    def _normal_stimulus(self, stimulus: Any) -> Rationals:
        x = vector(stimulus, "stimulus", self.size)
        parts = zip(x, self._zero_stimulus, self.scales, strict=True)
        return [rational((value - zero) / d) for value, zero, d in parts]

    def _general_stimulus(self, x: Rationals) -> Vector:
        parts = zip(fractions(x), self._zero_stimulus, self.scales, strict=True)
        return tuple(d * value + zero for value, zero, d in parts)

    def _response(self, unclipped: Rationals) -> Vector:
        z = fractions(clipped(unclipped))
        if not any(self.resting):
            return z
        return tuple(value + floor for value, floor in zip(z, self._offset, strict=True))


def check_neurons(count: int) -> None:
    """Refuse a field before its n² entries are made."""
    if count > MAX_NEURONS:
        raise TooLargeError(
            f"{count:,} neurons, and an exact field has at most {MAX_NEURONS:,}; use floating point"
        )


def vector(values: Any, name: str, size: int | None = None) -> Vector:
    """Exact numbers; if there is a `size`, one number stands for that many."""
    values = _listed(values)
    if not isinstance(values, list):
        if size is None:
            raise InputError(f"{name} must be a list of numbers")
        return (to_fraction(values, name),) * size
    if size is not None and len(values) != size:
        raise InputError(f"{name} has {len(values)} entries, but there are {size} neurons")
    return tuple(
        value if type(value) is Fraction else to_fraction(value, f"{name}[{i}]")
        for i, value in enumerate(values)
    )


def square_matrix(values: Any, name: str, size: int | None = None) -> Rows:
    """Rows of exact numbers, from nested lists or a matrix of NumPy, SciPy, sympy or flint."""
    check_neurons(max(getattr(values, "shape", ()), default=0))
    rows = _listed(values.toarray() if hasattr(values, "toarray") else values)
    if not isinstance(rows, list) or not rows or not all(map(_is_list, rows)):
        raise InputError(f"{name} must be a square matrix, as a list of rows")
    if size not in (None, len(rows)):
        raise InputError(f"{name} has {len(rows)} rows, but there are {size} neurons")
    check_neurons(len(rows))
    return tuple(vector(row, f"{name}[{i}]", len(rows)) for i, row in enumerate(rows))


def _is_list(value: Any) -> bool:
    unordered = isinstance(value, str | bytes | Mapping | set | frozenset)
    return isinstance(value, Iterable) and isinstance(value, Sized) and not unordered


def _listed(values: Any) -> Any:
    if getattr(values, "ndim", 0):  # not tolist: a float32 must keep the decimal it prints as
        return list(values.__array__())
    if hasattr(values, "tolist"):
        return values.tolist()
    return list(values) if _is_list(values) or hasattr(values, "__next__") else values


def _refuse(faults: list[bool], name: str, cause: str) -> None:
    if any(faults):
        raise InputError(f"{name}[{faults.index(True)}] {cause}")
