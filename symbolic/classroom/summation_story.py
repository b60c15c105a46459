"""The sum over spins, told one vertex at a time."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from symbolic.classroom.document import Equation, Item, Picture, Section, Subject, words
from symbolic.classroom.drawing import Drawing
from symbolic.classroom.expression import DeltaExpression, deltas_of, typeset
from symbolic.classroom.notation import Math, indexed, joined, math, nesting, sum_of, written
from symbolic.classroom.step import DerivationStep
from symbolic.classroom.summation import normalisation, spin_sum_of
from symbolic.polynomials.core.definition import SpinSum

_REPEATED_TERMS = 4  # a longer sum is called by its name in the next step


@dataclass(frozen=True)
class SummationStory:
    """Spin k belongs to the vertex `order[k − 1]`, by whose name it is called."""

    subject: Subject
    order: Sequence[Hashable]
    steps: Sequence[DerivationStep]
    polynomial: Any

    def sections(self) -> Iterator[Section]:
        yield self.subject.opening()
        yield Section(words("The sum"), list(self._the_sum()))
        for step in self.steps:
            heading = words(f"Step {step.spin}: sum over vertex {{}}", self._vertex(step.spin))
            picture = Picture(partial(self.drawing, step), f"The graph at step {step.spin}")
            items = picture, *self._product(step), *self._summed(step), *self._left(step)
            yield Section(heading, items)
        yield Section(words("Result"), [*self._scaled(), *self.subject.conclusion(self.polynomial)])

    def drawing(self, step: DerivationStep) -> Drawing:
        """What is done is grey, this step is orange, and the frontier after it is blue."""
        spin = {vertex: k for k, vertex in enumerate(self.order, 1)}

        def role(k: int) -> str:
            return "done" if k < step.spin else "chosen" if k == step.spin else "plain"

        edges = list(self.subject.graph.edges())
        return self.subject.drawn(
            self.subject.graph,
            edges,
            [role(min(spin[u], spin[v])) for u, v in edges],
            lambda v: "frontier" if spin[v] in step.frontier else role(spin[v]),
        )

    def records(self) -> Iterator[dict[str, Any]]:
        """The steps for JSON: first by the spins' numbers, and under "named" by the vertices."""
        for vertex, step in zip(self.order, self.steps, strict=True):
            sums = {key: getattr(step, key) for key in ("expansion", "result", "dropped")}
            named = {key: written(self._named(value), "text") for key, value in sums.items()}
            yield {
                "spin": step.spin,
                "vertex": str(vertex),
                "frontier": list(step.frontier),
                "factors": [str(factor) for factor in step.factors],
                **{key: str(value) for key, value in sums.items()},
                "named": {
                    "frontier": [str(self.order[k - 1]) for k in step.frontier],
                    "factors": [written(self._named(factor), "text") for factor in step.factors],
                    **named,
                },
            }

    @cached_property
    def _meaning(self) -> SpinSum:
        return spin_sum_of(self.subject.polynomial)

    @property
    def _noun(self) -> str:
        return "colour" if self.subject.polynomial in ("chromatic", "coboundary") else "spin"

    def _vertex(self, spin: int) -> Math:
        return self.subject.vertices([self.order[spin - 1]])

    def _named(self, expression: DeltaExpression) -> Math:
        return typeset(expression, self._vertex)

    def _delta(self, *spins: int) -> Math:
        return indexed("δ", [self._vertex(spin) for spin in spins])

    def _factor(self, delta: Math) -> Math:
        a, b = self._meaning.factor
        return math("({})", sum_of([(a, ()), (b, delta)]))

    def _the_sum(self) -> Iterator[Item]:
        alone, noun, i, j = self._meaning.alone, self._noun, math("i"), math("j")
        number = math("q") if alone == 0 else sum_of([(alone, ())])
        yield words(
            f"Give each vertex {{}} a {noun} {{}}, which has {{}} possible values. The delta {{}} "
            f"is 1 if the vertices {{}} and {{}} have the same {noun}, and otherwise 0. A delta of "
            "more vertices is 1 if they all agree. Each edge gives one factor, and the sum is over "
            f"all choices of {noun}s:",
            *(i, indexed("σ", [i]), number, indexed("δ", [i, j]), i, j),
        )
        top, bottom = normalisation(self._meaning, self.subject.graph)
        factors = [self._factor(self._delta(s.spin, k)) for s in self.steps for k in s.partners]
        total = indexed("Σ", [math("σ")]) + (joined(factors) or math("1"))
        left = sum_of([(bottom, self.subject.symbol)])
        yield Equation(math("{} = {}", math("S") if alone == 0 else left, sum_of([(top, total)])))
        if alone == 0:
            yield words(
                "Multiplied out, each term picks a set of edges, and its sum has one factor {} for "
                "each connected part. We want a single part, so {} is the coefficient of {} in {}. "
                "To get it, count a factor {} as 0, except at the last vertex, where it is 1.",
                *(number, left, number, math("S"), number),
            )
        if self.steps:
            yield words(
                "We sum over one vertex at a time, in the order {}. The vertices that are still "
                "waiting, but have a neighbour that is done, are the frontier. Only they can "
                "appear in a delta.",
                self.subject.vertices(self.order),
            )

    def _so_far(self, step: DerivationStep) -> Math:
        return math(f"z_{step.spin}" + "'" * bool(step.dropped))

    def _product(self, step: DerivationStep) -> Iterator[Item]:
        k, earlier = step.spin, self.steps[step.spin - 2]
        if not step.partners:
            start = "we start from" if k == 1 else "we go on from the last result:"
            yield words(f"No edge at {{}} is left to bring in, so {start}", self._vertex(k))
            yield Equation(self._named(step.expansion))
            return
        product = joined(self._factor(self._delta(k, j)) for j in step.partners)
        edges = self.subject.edges((self.order[k - 1], self.order[j - 1]) for j in step.partners)
        which = "factors of the edges" if len(step.partners) > 1 else "factor of the edge"
        if k == 1:
            sentence = words(f"Take the {which} {{}}", edges)
        else:
            sentence = words(f"Multiply {{}} by the {which} {{}}", self._so_far(earlier), edges)
            kept = earlier.result - earlier.dropped
            shown = self._named(kept) if len(kept) <= _REPEATED_TERMS else self._so_far(earlier)
            product = (math("({})", shown) if _is_sum(shown) else shown) + product
        ending = ", and multiply out. Deltas that share a vertex merge into one."
        if len(step.partners) == 1 and (k == 1 or not any(deltas_of(kept))):
            ending = "."
        ending += " The delta of a loop is always 1." * (k in step.partners)
        yield sentence._replace(parts=(*sentence.parts, ending))
        expansion = self._named(step.expansion)
        same = product == math("({})", expansion)
        yield Equation(expansion if same else math("{} = {}", product, expansion))

    def _summed(self, step: DerivationStep) -> Iterator[Item]:
        """Only the rules that this step uses, each on one of its own deltas."""
        k, noun, vertex = step.spin, self._noun, self._vertex(step.spin)
        ties = [next((d for d in term if k in d), [k]) for term in deltas_of(step.expansion)]
        examples = {min(len(tie), 3): tie for tie in reversed(ties)}
        total = indexed("Σ", [indexed("σ", [vertex])])
        if 1 in examples:
            reason = f"is the same for each of its {noun}s"
            if self._meaning.alone == 0:
                last = k == len(self.steps)
                reason = "closes the only part" if last else "leaves it cut off from the rest"
            rule = math("{}1 = {}", total, self._named(step.alone))
            yield words(f"A term with no delta at {{}} {reason}: {{}}.", vertex, rule)
        if 2 in examples:
            rule = math("{}{} = 1", total, self._delta(*examples[2]))
            reason = f"to one other vertex holds for just one of its {noun}s"
            yield words(f"A delta that ties {{}} {reason}: {{}}.", vertex, rule)
        if 3 in examples:
            rest = self._delta(*(j for j in examples[3] if j != k))
            rule = math("{}{} = {}", total, self._delta(*examples[3]), rest)
            reason = "to several others leaves those tied together"
            yield words(f"A delta that ties {{}} {reason}: {{}}.", vertex, rule)
        yield words(f"So the sum over the {noun} of {{}} is", vertex)
        yield Equation(math(f"z_{k} = {{}}", self._named(step.result)))

    def _left(self, step: DerivationStep) -> Iterator[Item]:
        if step.dropped:
            i, j = next(
                (later.spin, j)
                for later in self.steps[step.spin :]
                for j in later.partners
                if j != later.spin
                and any({later.spin, j} <= set(d) for term in deltas_of(step.dropped) for d in term)
            )
            yield words(
                "Look ahead: the edge {} is still to come, and {}. This forward check drops {}, "
                "where a delta ties the ends of such an edge, and leaves",
                self.subject.edges([(self.order[i - 1], self.order[j - 1])]),
                math("{}{} = 0", self._delta(i, j), self._factor(self._delta(i, j))),
                self._named(step.dropped),
            )
            kept = self._named(step.result - step.dropped)
            yield Equation(math("{} = {}", self._so_far(step), kept))
        if step.frontier:
            frontier = self.subject.vertices(self.order[k - 1] for k in step.frontier)
            yield words("The frontier is now {}.", frontier)

    def _scaled(self) -> Iterator[Item]:
        top, bottom = normalisation(self._meaning, self.subject.graph)
        if self.steps:
            left = sum_of([(bottom, self.subject.symbol)])
            right = sum_of([(top, math(f"z_{len(self.steps)}"))])
            ending = "Multiplied out:" if bottom == 1 else "Divide, and multiply out:"
            yield words(f"No vertex is left, so {{}}. {ending}", math("{} = {}", left, right))


def _is_sum(formula: Math) -> bool:
    """Whether it has a plus or minus outside all brackets."""
    depth = 0
    for atom in formula:
        depth += nesting(atom)
        if depth == 0 and atom.text in (" + ", " - "):
            return True
    return False
