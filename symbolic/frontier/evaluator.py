"""A form's value at given points. Each call stands alone, so it can run on any machine."""

from functools import cached_property

from symbolic.delta.forms import Form
from symbolic.delta.network import Network
from symbolic.frontier import bounds
from symbolic.frontier.residues import Doubles, Residues
from symbolic.frontier.sweep import Sweeper
from symbolic.resources import Resources
from symbolic.threads import Tick


class Evaluator:
    """Builds the circuit when it is first needed, and keeps it."""

    def __init__(self, network: Network, form: Form, resources: Resources) -> None:
        self.network, self.form, self.resources = network, form, resources

    @cached_property
    def sweeper(self) -> Sweeper:
        return Sweeper(self.network, self.resources)

    def probe(self, tick: Tick) -> Doubles:
        """See `bounds.probe`."""
        return bounds.probe(self.sweeper, self.form, tick)

    def values(self, lanes: Doubles, tick: Tick) -> Doubles:
        """The polynomial in each lane; the rows of `lanes` are x, y and the prime."""
        moduli = lanes[2].copy()
        x, y = Residues(lanes[0].copy(), moduli), Residues(lanes[1].copy(), moduli)
        total = self.sweeper.residues(self.form.rules(x, y), x, tick)
        base, exponent = self.form.divisor(x, y)
        return total.over(base**exponent).values
