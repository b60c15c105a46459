"""A form's value at given points. Each call stands alone, so it can run on any machine."""

import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from graphs.runtime.threads import Tick
from symbolic.delta.forms import Form
from symbolic.delta.network import Network
from symbolic.dense.subsets import SubsetSweeper
from symbolic.dense.twins import TwinClasses
from symbolic.frontier import bounds
from symbolic.frontier.residues import Doubles, Residues
from symbolic.frontier.sweep import Sweeper
from symbolic.resources import Options, Resources

_IDLE_SECONDS = 60


@dataclass(frozen=True)
class Problem:
    """A graph as one of the sweepers takes it, and the polynomial that is wanted."""

    shape: Network | TwinClasses
    form: Form


class Evaluator:
    """Builds its sweeper when that is first needed, and keeps it."""

    def __init__(self, problem: Problem, resources: Resources) -> None:
        self.problem, self._resources = problem, resources

    @cached_property
    def sweeper(self) -> Sweeper | SubsetSweeper:
        shape = self.problem.shape
        if isinstance(shape, Network):
            return Sweeper(shape, self._resources)
        return SubsetSweeper(shape, self._resources)

    def probe(self, tick: Tick) -> Doubles:
        """See `bounds.probe`."""
        assert isinstance(self.sweeper, Sweeper)
        return bounds.probe(self.sweeper, self.problem.form, tick)

    def values(self, lanes: Doubles, tick: Tick) -> Doubles:
        """The polynomial in each lane; the rows of `lanes` are x, y and the prime."""
        form, size, found = self.problem.form, self.sweeper.most_lanes, []
        for start in range(0, lanes.shape[1], size):
            xs, ys, moduli = lanes[:, start : start + size].copy()
            x, y = Residues(xs, moduli), Residues(ys, moduli)
            base, exponent = form.divisor(x, y)
            total = self.sweeper.residues(form.rules(x, y), x, tick)
            found.append(total.over(base**exponent).values)
        return np.concatenate(found)


class _Worker:
    """An executor's process keeps one evaluator between tasks, until it has been idle a while."""

    lock = threading.Lock()
    evaluator: Evaluator | None = None
    expiry: threading.Timer | None = None

    @classmethod
    def forget(cls) -> None:
        cls.evaluator = None


def evaluate_remotely(problem: Problem, options: Options, lanes: Doubles | None) -> Doubles:
    """An executor's task: some lanes, or the probe. One runs at a time, to respect the memory."""
    with _Worker.lock:
        if _Worker.expiry:
            _Worker.expiry.cancel()
        evaluator = _Worker.evaluator
        if evaluator is None or evaluator.problem != problem:
            evaluator = _Worker.evaluator = Evaluator(problem, Resources.of(options))
        try:
            return evaluator.probe(_ignore) if lanes is None else evaluator.values(lanes, _ignore)
        finally:
            _Worker.expiry = threading.Timer(_IDLE_SECONDS, _Worker.forget)
            _Worker.expiry.daemon = True
            _Worker.expiry.start()


def _ignore(lanes: float) -> None:
    """A remote task reports only by finishing."""
