"""The chromatic zeros of K(n, n) move out in proportion to n (Van Bussel, 2010).

Some real zeros come so close to integers that no double tells them apart, yet only 0 and 1 are
integer zeros, since two colours suffice.
"""

import mpmath
from common import arguments

import deltasum
from deltasum.plots.ensembles import plot_ensemble_zeros, plot_scaling_laws
from deltasum.plots.figure import save_figure
from numeric import ensembles

if __name__ == "__main__":
    chosen = arguments(__doc__)
    largest = 10 if chosen.quick else 50
    samples = ensembles.ensemble_samples(ensembles.complete_bipartite_families(largest))
    families = ensembles.family_summaries(ensembles.compute_members(samples))

    laws = ensembles.complete_bipartite_laws(families)
    for law in laws:
        slope = f"{law.slope:.3f} +- {law.slope_error:.3f}"
        print(f"{law.quantity} against {law.variable}: {slope}; published: {law.published[0]}")

    last = families[-1]
    print(f"n = {largest}: max |z| = {last.max_modulus:.3f}, max Im z = {last.max_imaginary:.3f}")
    zeros = deltasum.polynomial_zeros(last.members[0].polynomial, digits=200)
    with mpmath.workdps(200):
        gap = min(abs(zero.value - 2) for zero in zeros)
    print(f"2 is not a zero, but there is one at a distance of {mpmath.nstr(gap, 3)}")

    save_figure(plot_ensemble_zeros(families), chosen.output / "complete_bipartite_zeros.png")
    save_figure(plot_scaling_laws(laws), chosen.output / "complete_bipartite_laws.png")
