"""Redraw the figures of Kozuschek's thesis on the stochastic Hodgkin-Huxley neuron.

Files are named by the thesis's figure numbers. Traces and orbits use its own noise, R's stream
with seed 1202, and all views of a setting come from one path. Its densities were not seeded.
"""

from collections.abc import Iterator

from common import arguments
from matplotlib.figure import Figure

from deltasum.plots import hodgkin_huxley as plots
from deltasum.plots.figure import new_figure, save_figure
from numeric import hodgkin_huxley as hh

Figures = Iterator[tuple[str, Figure]]

REGULAR, IRREGULAR, DIRICHLET = map(hh.preset, ("regular", "irregular", "dirichlet"))
BY_AMPLITUDE = {a: hh.preset("dirichlet", amplitude=a) for a in (4, 5, 6, 7)}
SURFACE_TOP = 2.2


def thesis_path(model: hh.Model, periods: int) -> hh.Trace:
    return hh.simulate(model, periods, seed=1202, noise="r", keep_every=5)


def traces() -> Figures:
    first = hh.preset("regular", period_ms=10, amplitude=12, tau=0.5)
    for number, title, model, periods, orbit, output_period in (
        ("2.1", "Regular", REGULAR, 30, "2.2", 15),
        ("2.5", "Irregular", IRREGULAR, 30, "2.6", 15),
        ("2.9", "Dirichlet, a = 6", DIRICHLET, 20, "2.12", 10),
        ("1.3", "A single spike", first, 3, None, 0),
        ("2.10", "Dirichlet, a = 4", BY_AMPLITUDE[4], 20, None, 0),
        ("2.11", "Dirichlet, a = 7", BY_AMPLITUDE[7], 20, None, 0),
        ("2.17", "Companion, sine", REGULAR.companion(), 30, None, 0),
        ("2.19", "Companion, Dirichlet", DIRICHLET.companion(), 20, None, 0),
    ):
        trace = thesis_path(model, periods)
        yield number, plots.plot_trace(trace, model, title)
        if orbit:
            yield orbit, plots.plot_orbits(trace, output_period, title)


def compared_orbits() -> Figures:
    figure = new_figure(8, 7)
    panels = figure.subplots(2, 2, sharex=True, sharey=True).flat
    for axes, (amplitude, model) in zip(panels, BY_AMPLITUDE.items(), strict=True):
        plots.draw_orbit(axes, thesis_path(model, 100), ("n", "m"), 95 * model.period_ms)
        axes.set_title(f"a = {amplitude}")
    yield "2.13", figure
    for number, model, output_period in (("2.18", REGULAR, 15), ("2.20", DIRICHLET, 10)):
        figure = new_figure(8, 9)
        columns = figure.subplots(3, 2, sharex="row", sharey="row").T
        variants = {"stochastic": model, "deterministic": model.companion()}
        for column, (title, variant) in zip(columns, variants.items(), strict=True):
            trace = thesis_path(variant, round(60 * output_period / model.period_ms))
            for axes, plane in zip(column, (("V", "n"), ("n", "m"), ("m", "h")), strict=True):
                plots.draw_orbit(axes, trace, plane, 50 * output_period)
            column[0].set_title(title)
        yield number, figure


def phase_surfaces() -> Figures:
    settings = ("2.3", REGULAR, 750), ("2.7", IRREGULAR, 750), ("2.14", DIRICHLET, 500)
    for number, model, periods in settings:
        densities = {f"j = {j}": d for j, d in enumerate(hh.phase_densities(model, periods))}
        yield number, plots.plot_surfaces(densities, ("V", "n"), SURFACE_TOP)
    fourth = {f"a = {a}": hh.phase_densities(model, 500)[4] for a, model in BY_AMPLITUDE.items()}
    yield "2.15", plots.plot_surfaces(fourth, ("V", "n"), SURFACE_TOP)


def pooled_contours() -> Figures:
    regular, irregular, dirichlet = map(hh.pooled_densities, (REGULAR, IRREGULAR, DIRICHLET))
    tops = {p: max(regular[p].values.max(), irregular[p].values.max()) for p in regular}
    yield "2.4", plots.plot_contours(regular, "Regular", tops)
    yield "2.8", plots.plot_contours(irregular, "Irregular", tops)
    yield "2.16", plots.plot_contours(dirichlet, "Dirichlet")


def main() -> None:
    chosen = arguments(__doc__)
    groups = [traces(), pooled_contours(), compared_orbits(), phase_surfaces()]
    for group in groups[:2] if chosen.quick else groups:
        for number, figure in [next(group)] if chosen.quick else group:
            path = chosen.output / f"hh_figure_{number}.png"
            save_figure(figure, path)
            print(path)


if __name__ == "__main__":
    main()
