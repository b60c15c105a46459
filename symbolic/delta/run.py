"""Handing a network to the engine that its plan names."""

from symbolic.algebra.coefficients import Coefficients
from symbolic.delta.forms import Form
from symbolic.delta.network import Network
from symbolic.delta.rewriting import rewrite
from symbolic.resources import Resources


def run(engine: str, network: Network, form: Form, resources: Resources) -> Coefficients:
    """The form's polynomial, by rewriting or by the compiled frontier engine."""
    if engine == "rewriting":
        return form.compute(lambda rules: rewrite(network, rules, resources.progress))
    from symbolic.frontier.engine import solve
    from symbolic.frontier.evaluator import Problem

    return solve(Problem(network, form), resources)
