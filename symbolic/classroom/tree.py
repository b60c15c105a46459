"""A tree of deletions and contractions, drawn with its graphs or sketched in plain text."""

from collections.abc import Iterator, Sequence
from functools import cache

from symbolic.classroom.document import Subject
from symbolic.classroom.drawing import Curve, Drawing, Label, half_width
from symbolic.classroom.step import ContractionStep

_BESIDE, _BELOW, _CAPTION = 22, 58, 24  # pixels


def children(step: ContractionStep) -> list[int]:
    """The numbers of the graphs below this one. A repeated graph only points to its twin."""
    return [] if step.rule == "repeat" else [branch.number for branch in step.branches]


def sketch_tree(steps: Sequence[ContractionStep], number: int = 1) -> Iterator[str]:
    """Lines of text, with a graph on each."""
    step = steps[number - 1]
    yield _caption(step) + (f", {step.formula}" if step.formula else "")
    for branch in step.branches if children(step) else ():
        first, *rest = sketch_tree(steps, branch.number)
        corner, rail = ("└─", "   ") if branch is step.branches[-1] else ("├─", "│  ")
        yield f"{corner} {branch.action}: {first}"
        yield from (rail + line for line in rest)


def draw_tree(
    subject: Subject, steps: Sequence[ContractionStep], top: ContractionStep, width: float
) -> Drawing:
    """`top` and its children, and then further branches for as long as they fit in the width."""
    opened = {top.number}

    def below(number: int) -> list[int]:
        return children(steps[number - 1]) if number in opened else []

    @cache
    def graph(number: int, is_open: bool) -> Drawing:
        step = steps[number - 1]
        roles = ["plain"] * len(step.edges)
        for edge in step.chosen if is_open else ():
            free = (k for k, e in enumerate(step.edges) if e == edge and roles[k] == "plain")
            roles[next(free)] = "chosen"
        drawn = subject.drawn(step.vertices, step.edges, roles)
        caption = _caption(step) + " (continued)" * bool(width and children(step) and not is_open)
        label = Label(complex(drawn.width / 2, drawn.height + _CAPTION / 2), caption)
        return Drawing.around(drawn.curves, [*drawn.labels, label])

    def span(number: int) -> float:
        own = max(graph(number, number in opened).width, 2 * half_width("contract")) + _BESIDE
        return max(own, sum(map(span, below(number))))

    waiting = children(top)
    for number in waiting if width else ():  # which grows
        opened.add(number)
        if span(top.number) > width:
            opened.remove(number)
        waiting += below(number)

    curves: list[Curve] = []
    labels: list[Label] = []
    level, y = [(top.number, 0.0)], 0.0
    while level:
        height = max(graph(number, number in opened).height for number, _ in level)
        following = []
        for number, x in level:
            drawn = graph(number, number in opened)
            lines, texts = drawn.moved(complex(x - drawn.width / 2, y))
            curves += lines
            labels += texts
            left, start = x - sum(map(span, below(number))) / 2, complex(x, y + drawn.height)
            for child, branch in zip(below(number), steps[number - 1].branches, strict=False):
                end = complex(left + span(child) / 2, y + height + _BELOW)
                fork = complex(x, y + height + 10)
                curves.append(Curve((start, fork + 12j, end - 1j * _BELOW, end), "branch"))
                labels.append(Label(end - 18j, branch.action))
                following.append((child, end.real))
                left += span(child)
        level, y = following, y + height + _BELOW
    return Drawing.around(curves, labels)


def _caption(step: ContractionStep) -> str:
    if step.rule == "repeat":
        return f"G{step.number}, same as G{step.branches[0].number}"
    return f"G{step.number}" + (f", {step.rule}" if step.formula else "")
