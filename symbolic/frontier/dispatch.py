"""Who evaluates the lanes."""

import numpy as np

from symbolic.delta.forms import Form
from symbolic.delta.network import Network
from symbolic.frontier.bounds import probes
from symbolic.frontier.evaluator import Evaluator
from symbolic.frontier.residues import Doubles
from symbolic.resources import Resources
from symbolic.threads import Tick


class Dispatcher:
    def __init__(self, network: Network, form: Form, resources: Resources) -> None:
        self._evaluator = Evaluator(network, form, resources)
        self._form, self._resources = form, resources

    def probe(self) -> Doubles:
        return self._evaluator.probe(self._ticker("bounding", probes(self._form).shape[1]))

    def values(self, lanes: Doubles) -> Doubles:
        size = self._evaluator.sweeper.most_lanes
        tick = self._ticker("evaluating", lanes.shape[1])
        starts = range(0, lanes.shape[1], size)
        return np.concatenate(
            [self._evaluator.values(lanes[:, s : s + size], tick) for s in starts]
        )

    def _ticker(self, stage: str, total: int) -> Tick:
        done = 0.0

        def tick(lanes: float) -> None:
            nonlocal done
            done += lanes
            self._resources.progress(stage, min(done / total, 1))

        return tick
