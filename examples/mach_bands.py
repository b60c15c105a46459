"""Lateral inhibition draws bands beside an edge that are not in the stimulus.

A step and a peak go through an exact chain, and Chevreul's staircase through a Gaussian field.
"""

from fractions import Fraction
from pathlib import Path

import numpy as np
from common import arguments

from deltasum.plots.figure import new_figure, save_figure
from deltasum.plots.inhibition import draw_responses, plot_pictures
from numeric import inhibition as large
from symbolic import inhibition as exact


def chains(output: Path) -> None:
    figure = new_figure(10, 3.8)
    stimuli = {"A step": [2] * 15 + [4] * 15, "A peak": [1, 2, 6, 2, 1]}
    for axes, (title, stimulus) in zip(figure.subplots(1, 2), stimuli.items(), strict=True):
        response = exact.find_solution(exact.chain(len(stimulus), Fraction(1, 4)), stimulus)
        draw_responses(axes, np.array(stimulus), [np.array(response, float)])
        axes.set_title(f"{title}, in a chain with a = 1/4")
        middle = slice((len(stimulus) - 3) // 2, len(stimulus) // 2 + 2)
        print(f"{title}: {stimulus[middle]} becomes", np.array(response[middle], float).round(4))
    save_figure(figure, output / "mach_bands.png")


def staircase(output: Path, side: int) -> None:
    stimulus = np.tile(np.repeat(np.linspace(0.25, 0.95, 8), side // 8), (side, 1))
    kernel = large.gaussian_kernel(side / 64, total=0.8)
    response = large.solve(large.Field(large.Convolution(kernel, stimulus.shape)), stimulus)
    print(f"The staircase: {response.iterations} iterations, error ≤ {response.error_bound:.1g}")
    figure = plot_pictures({"Chevreul's staircase": stimulus, "response": response.values})
    save_figure(figure, output / "chevreul_staircase.png")


def main() -> None:
    chosen = arguments(__doc__)
    chains(chosen.output)
    staircase(chosen.output, 128 if chosen.quick else 512)


if __name__ == "__main__":
    main()
