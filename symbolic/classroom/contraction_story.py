"""Deletion and contraction, told one graph at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from symbolic.algebra.display import json_terms
from symbolic.classroom.document import Equation, Item, Picture, Section, Subject, counted, words
from symbolic.classroom.drawing import Drawing
from symbolic.classroom.notation import Math, math, sum_of, written
from symbolic.classroom.recurrences import RECURRENCES
from symbolic.classroom.step import ContractionStep
from symbolic.classroom.tree import children, draw_tree, sketch_tree

_DESCRIPTIONS = {
    "no edges": "has no edges",
    "tree": "is a tree",
    "forest": "is a forest",
    "cycle": "is a cycle",
    "complete": "is a complete graph",
    "parallel edges": "is one bundle of parallel edges",
    "only loops": "has only loops",
    "bridges and loops": "has only bridges and loops",
    "disconnected": "is not connected",
}
_PAGE_WIDTH = 1000  # pixels; a wider tree would be too small to read


@dataclass(frozen=True)
class ContractionStory:
    """Graph k is `steps[k − 1]`."""

    subject: Subject
    steps: Sequence[ContractionStep]

    def sections(self) -> Iterator[Section]:
        root, inner = self.steps[0], [step for step in self.steps if children(step)]
        yield self.subject.opening()
        yield Section(words("The rule"), list(self._the_rule()))
        for k, step in enumerate(inner, 1):
            heading = words(f"Step {k}: the graph {{}}", _graph(step.number))
            yield Section(heading, list(self._reduced(step)))
        if len(inner) > 1:
            caption = (
                f"The tree has {len(self.steps)} graphs. Each branch ends at a graph with a known "
                "formula, or at one that appears elsewhere."
            )
            draw = partial(self.drawing, _PAGE_WIDTH)
            picture = Picture(draw, "The tree of graphs", list(sketch_tree(self.steps)))
            yield Section(words("The tree"), [words(caption), picture])
        if inner:
            # A graph's polynomial needs only those of smaller graphs.
            inner.sort(key=lambda step: (len(step.edges), len(step.vertices)))
            opening = words("Work back from the smallest graphs, putting in what is known.")
            yield Section(words("Back up the tree"), [opening, *map(self._substituted, inner)])
        result = [] if inner else list(self._met(root))
        yield Section(words("Result"), result + self.subject.conclusion(root.polynomial))

    def drawing(self, width: float) -> Drawing:
        """The tree, or as much of its top as fits in this width."""
        return draw_tree(self.subject, self.steps, self.steps[0], width)

    def records(self) -> Iterator[dict[str, Any]]:
        """The steps for JSON."""
        for step in self.steps:
            yield {
                "number": step.number,
                "vertices": [str(vertex) for vertex in step.vertices],
                "edges": [[str(u), str(v)] for u, v in step.edges],
                "rule": step.rule,
                "chosen": [[str(u), str(v)] for u, v in step.chosen],
                "branches": [b._asdict() | {"weight": str(b.weight)} for b in step.branches],
                "formula": step.formula,
                "result": str(step.polynomial),
                **json_terms(step.polynomial),
            }

    def _of(self, number: int) -> Math:
        return math(f"{self.subject.letter}({{}})", _graph(number))

    def _the_rule(self) -> Iterator[Item]:
        rules, f = RECURRENCES[self.subject.polynomial], self.subject.letter
        yield words(
            "Pick an edge {} of a graph {}. Deleting it gives {}. Contracting it gives {}: the "
            "edge goes, and its two ends become one vertex, which keeps the first one's name.",
            *map(math, ("e", "G", "G - e", "G/e")),
        )
        both = [(rules.deleted, math(f"{f}(G - e)")), (rules.contracted, math(f"{f}(G/e)"))]
        yield Equation(math(f"{f}(G) = {{}}", sum_of(both)))
        yield words(rules.reason + " Parallel edges count as one." * rules.ignores_parallels)
        yield words(
            "Two kinds of edge need no branching. A loop, which joins a vertex to itself, is "
            "deleted and gives the factor {}. A bridge, which is the only way between its ends, "
            "is contracted and gives the factor {}. We call the whole graph {}.",
            *(_value(rules.loop), _value(rules.bridge), _graph(1)),
        )

    def _reduced(self, step: ContractionStep) -> Iterator[Item]:
        draw = partial(draw_tree, self.subject, self.steps, step, 0)
        yield Picture(draw, f"Graph {step.number}, and what it leads to")
        chosen, below = self.subject.edges(step.chosen), [_graph(n) for n in children(step)]
        if step.number > 1:
            yield words("{} has the edges {}.", _graph(step.number), self.subject.edges(step.edges))
        if step.rule == "split":
            yield words("Delete the edge {} to get {}, and contract it to get {}.", chosen, *below)
        elif step.rule == "lone vertices":
            lone = [v for v in step.vertices if all(v not in edge for edge in step.edges)]
            yield words(
                "No edge meets {}. What remains is {}.", self.subject.vertices(lone), *below
            )
        else:
            verb, *nouns = {
                "loops": ("Delete", "loop"),
                "bridges": ("Contract", "bridge"),
                "copies": ("Delete", "repeated edge"),
            }[step.rule]
            what = counted(len(step.chosen), *nouns).removeprefix("1 ")
            yield words(f"{verb} the {what} {{}} to get {{}}.", chosen, *below)
        yield Equation(math("{} = {}", self._of(step.number), self._weighted(step)))
        for number in children(step):
            yield from self._met(self.steps[number - 1])

    def _met(self, step: ContractionStep) -> Iterator[Item]:
        """What is said of a graph at which the tree ends."""
        graph, value = _graph(step.number), self._of(step.number)
        if step.formula is not None:
            kind = _DESCRIPTIONS.get(step.rule, step.rule)
            size = (
                counted(len(step.vertices), "vertex", "vertices"),
                counted(len(step.edges), "edge"),
            )
            sentence = f"{{}}, with {' and '.join(size)}, {kind}. So {{}}."
            yield words(sentence, graph, math("{} = {}", value, math(step.formula)))
        elif step.rule == "repeat":
            twin = step.branches[0].number
            yield words(
                "{} is {} again, apart from the names of its vertices. So {}.",
                *(graph, _graph(twin), math("{} = {}", value, self._of(twin))),
            )

    def _weighted(self, step: ContractionStep) -> Math:
        return sum_of((branch.weight, self._of(branch.number)) for branch in step.branches)

    def _substituted(self, step: ContractionStep) -> Equation:
        values = ((b.weight, _value(self.steps[b.number - 1].polynomial)) for b in step.branches)
        filled = sum_of((weight, math("[{}]", value)) for weight, value in values)
        sides = [self._of(step.number), self._weighted(step), filled, _value(step.polynomial)]
        if written(filled, "text") == f"[{written(sides[-1], 'text')}]":
            del sides[2]
        return Equation(math(" = ".join(["{}"] * len(sides)), *sides))


def _graph(number: int) -> Math:
    return math(f"G_{number}")


def _value(polynomial: Any) -> Math:
    return sum_of([(polynomial, ())])
