"""The chromatic zeros of random graphs (Van Bussel et al., 2010), for N up to 21.

The results are kept in random_graphs.jsonl, so a second run only draws the figures. The whole
study, with N up to 30, is

    deltasum ensemble paper --output study.jsonl --figures study
"""

from common import arguments

from deltasum.ensemble_runs import run_ensemble
from deltasum.plots.ensembles import plot_ensemble_zeros, plot_lean, plot_scaling_laws
from deltasum.plots.figure import save_figure
from numeric import ensembles

if __name__ == "__main__":
    chosen = arguments(__doc__)
    largest, count = (12, 3) if chosen.quick else (21, 20)
    samples = ensembles.ensemble_samples(ensembles.paper_families(largest), count, connectivity=2)
    families = ensembles.family_summaries(
        run_ensemble(samples, chosen.output / "random_graphs.jsonl")
    )

    laws = ensembles.scaling_laws(families)
    print(f"{len(samples)} graphs; each law is (slope, intercept)")
    for law in laws:
        print(
            f"{law.quantity} against {law.variable}: ({law.slope:.3f} +- {law.slope_error:.3f}, "
            f"{law.intercept:.3f} +- {law.intercept_error:.3f}); published: {law.published}"
        )
    if reversal := ensembles.lean_reversal(families):
        print(f"the lean changes sign at P = {reversal.density:.3f} +- {reversal.error:.3f}")

    save_figure(plot_ensemble_zeros(families), chosen.output / "random_graph_zeros.png")
    save_figure(plot_scaling_laws(laws), chosen.output / "random_graph_laws.png")
    save_figure(plot_lean(families), chosen.output / "random_graph_lean.png")
