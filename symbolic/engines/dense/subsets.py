"""Z(q, v) from sums over vertex sets, after Björklund, Husfeldt, Kaski and Koivisto (2008).

With F_S(z) = Σ over T ⊆ S of (1 + v)^edges(T)·z^|T|, inclusion and exclusion give
Z = Σ_S (−1)^(N − |S|)·[z^N] F_S(z)^q. A set is known by how many it holds of each class of twins,
so a complete graph has N + 1 sets, and one with no twins has 2^N.
"""

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.lanes import broadcast, load, store, width_token
from graphs.runtime.standalone import standalone
from graphs.runtime.threads import Tick, watched
from symbolic.algebra.residues import ROUNDER, Doubles, Residues, product, reduced
from symbolic.engines.dense.twins import TwinClasses
from symbolic.engines.network import Rules
from symbolic.engines.resources import Resources

WIDTH = 8
_TOKEN = width_token(WIDTH)
_CHUNK_PRODUCTS = 2**24


class SubsetSweeper:
    """Evaluates Z / q where every edge has the factor 1 + v·δ."""

    most_lanes = 32 * WIDTH
    least_lanes = WIDTH

    def __init__(self, classes: TwinClasses, resources: Resources) -> None:
        self._sizes, self._vertices = classes.sizes, sum(classes.sizes)
        counts = np.ix_(*(np.arange(size + 1) for size in classes.sizes))
        shape = [size + 1 for size in classes.sizes]
        members, edges = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
        for a, links in enumerate(classes.links):
            members += counts[a]
            edges += links[a] * counts[a] * (counts[a] - 1) // 2
            edges += counts[a] * sum(links[b] * counts[b] for b in range(a))
        self._members, self._edges = members.ravel(), edges.ravel()
        table_bytes = classes.subsets * (self._vertices + 4) * WIDTH * 8
        self._workers = max(min(resources.workers, resources.memory // table_bytes), 1)

    def residues(self, rules: Rules, like: Residues, tick: Tick) -> Residues:
        """The sum in each lane, modulo that lane's prime."""
        one, count = like**0, len(like.moduli)
        powers, equal = [one], one * rules.factors[0][1] + 1
        for _ in range(int(self._edges[-1])):
            powers.append(powers[-1] * equal)
        inverses = [one.over(max(k, 1)) for k in range(self._vertices + 1)]
        rows = np.array([like.moduli, like.of(rules.alone), *(r.values for r in inverses + powers)])
        batches = [np.minimum(np.arange(s, s + WIDTH), count - 1) for s in range(0, count, WIDTH)]
        values = watched(
            lambda lanes, t: self._sweep(rows[:, lanes], t), batches, self._workers, tick
        )
        return Residues(np.concatenate(values)[:count], like.moduli)

    def _sweep(self, rows: Doubles, tick: Tick) -> Doubles:
        n, subsets = self._vertices, len(self._edges)
        rows = np.ascontiguousarray(rows)
        moduli, q, inverses, powers = rows[0], rows[1], rows[2 : n + 3], rows[n + 3 :]
        table = np.zeros((subsets, n + 1, WIDTH))
        table[np.arange(subsets), self._members] = powers[self._edges]
        self._transform(table, 1.0, moduli, tick)
        tops, chunk = np.empty((subsets, WIDTH)), max(_CHUNK_PRODUCTS // n**2, 1)
        for start in range(0, subsets, chunk):
            part = slice(start, start + chunk)
            _top_of_power(table[part], self._members[part], q, inverses, moduli, tops[part])
            tick(WIDTH * len(tops[part]) / subsets)
        self._transform(tops, -1.0, moduli, tick)
        return tops[-1].copy()

    def _transform(self, table: Doubles, sign: float, moduli: Doubles, tick: Tick) -> None:
        """Sum over subsets or, with the sign −1, undo that."""
        outer = 1
        for size in self._sizes:
            _pascal(table.reshape(outer, size + 1, -1), sign, moduli)
            outer *= size + 1
            tick(0)


@standalone
def _pascal(table: Doubles, sign: float, moduli: Doubles) -> None:
    """Along the middle axis, entry s becomes Σ_t C(s, t)·sign^(s−t)·entry t."""
    prime, rounder = load(moduli, 0, _TOKEN), broadcast(ROUNDER, _TOKEN)
    inverse, signs = broadcast(1.0, _TOKEN) / prime, broadcast(sign, _TOKEN)
    outer, length, inner = table.shape
    for block in range(outer):
        for lowest in range(1, length):
            for entry in range(length - 1, lowest - 1, -1):
                start = (block * length + entry) * inner
                for at in range(start, start + inner, WIDTH):
                    total = load(table, at, _TOKEN) + signs * load(table, at - inner, _TOKEN)
                    store(table, at, reduced(total, prime, inverse, rounder))


@standalone
def _top_of_power(
    table: Doubles,
    members: NDArray[np.int32],
    q: Doubles,
    inverses: Doubles,
    moduli: Doubles,
    tops: Doubles,
) -> None:
    """[z^N] H for each F, where F^q = 1 + q·H: H_k = F_k + Σ_j ((q + 1)·j/k − 1)·F_j·H_(k−j)."""
    prime, rounder = load(moduli, 0, _TOKEN), broadcast(ROUNDER, _TOKEN)
    one = broadcast(1.0, _TOKEN)
    inverse, n = one / prime, table.shape[1] - 1
    weights, series = np.empty((n + 1, n + 1, WIDTH)), np.empty((n + 1, WIDTH))
    for k in range(1, n + 1):
        step = product(
            load(q, 0, _TOKEN) + one, load(inverses, k * WIDTH, _TOKEN), prime, inverse, rounder
        )
        weight = -one
        for j in range(1, k):
            weight = reduced(weight + step, prime, inverse, rounder)
            store(weights, (k * (n + 1) + j) * WIDTH, weight)
    for subset in range(len(table)):
        row = subset * (n + 1) * WIDTH
        for k in range(1, n + 1):
            total = load(table, row + k * WIDTH, _TOKEN)
            # Downwards, so that the newest coefficient is needed last.
            for j in range(min(k - 1, members[subset]), 0, -1):
                weight = load(weights, (k * (n + 1) + j) * WIDTH, _TOKEN)
                scaled = product(
                    weight, load(table, row + j * WIDTH, _TOKEN), prime, inverse, rounder
                )
                earlier = load(series, (k - j) * WIDTH, _TOKEN)
                total = total + product(scaled, earlier, prime, inverse, rounder)
                if j % 8 == 1:
                    total = reduced(total, prime, inverse, rounder)
            store(series, k * WIDTH, total)
        store(tops, subset * WIDTH, load(series, n * WIDTH, _TOKEN))
