"""No power of the multi-neuron spike distance is Euclidean (Aronov and Victor 2004; Reimer 2007).

Four trains of two neurons embed up to the exponent 1/2. With three neurons, every exponent has
trains that defeat it. This builds them, recomputes their distances from the spikes, and writes
each proof as LaTeX.
"""

from fractions import Fraction

from common import arguments

from deltasum.files.output import write_text
from deltasum.plots.figure import save_figure
from deltasum.plots.scaling import plot_scaling
from numeric.scaling import classical_scaling
from symbolic import cayley_menger as geometry

Q, K = 10, 1

if __name__ == "__main__":
    chosen = arguments(__doc__)
    four = geometry.exact_spike_distances(geometry.four_trains(Q), Q, K)
    print(f"four trains: determinant {geometry.cayley_menger_determinant(four)}")
    print(f"  they embed up to the exponent {geometry.largest_exponent(four).works}")
    figure = plot_scaling(classical_scaling(four), "ABCD", "Four trains")
    save_figure(figure, chosen.output / "four_trains.png")
    for root in (1, 2, 4) if chosen.quick else (1, 2, 4, 10, 100):
        found = geometry.spike_counterexample(Q, K, Fraction(1, root))
        print(
            f"exponent {found.exponent} fails on 2 x {found.size} trains of "
            f"{len(found.trains[0])} spikes, at distances {found.within} and {found.between}"
        )
        write_text(chosen.output / f"counterexample_root_{root}.tex", found.latex())
