"""The definitions as literal loops in 50-digit arithmetic. It shares no code with wclust."""

from functools import cache
from itertools import permutations

from mpmath import MPContext

mp = MPContext()
mp.dps = 50
cbrt = cache(mp.cbrt)
sqrt = cache(mp.sqrt)


def h(x, y):
    """Return the harmonic mean."""
    return 2 / (1 / x + 1 / y) if x and y else mp.zero


# Each method's triangle term and triplet term.
TERMS = {
    "continuous": (lambda a, b, c: cbrt(a * b * c) ** 2, lambda a, b: sqrt(a * b)),
    "zhang": (lambda a, b, c: a * b * c, lambda a, b: a * b),
    "onnela": (lambda a, b, c: cbrt(a * b * c), lambda a, b: 1),
    "binary": (lambda a, b, c: 1, lambda a, b: 1),
    "barrat": (lambda a, b, c: (a + b) / 2, lambda a, b: (a + b) / 2),
    "holme": (lambda a, b, c: a * b * c, lambda a, b: a * b),
    "miyajima": (lambda a, b, c: h(h(a, b), c), lambda a, b: h(h(a, b), mp.one)),
}
METHODS = {"clustering": list(TERMS), "closure": ["continuous", "zhang", "onnela", "binary"]}
# Each mode's arcs a, b and c.
ARCS = {
    "clustering": {
        "cycle": "ij ki jk",
        "middleman": "ij ki kj",
        "fan-in": "ji ki jk",
        "fan-out": "ij ik jk",
    },
    "closure": {
        "cycle-out": "ij jk ki",
        "fan-out": "ij jk ik",
        "cycle-in": "ji kj ik",
        "fan-in": "ji kj ki",
        "oi-o": "ij kj ik",
        "oi-i": "ij kj ki",
        "io-o": "ji jk ik",
        "io-i": "ji jk ki",
    },
}
MODES = {measure: ["total", *modes] for measure, modes in ARCS.items()}


def arcs_of(edges, directed):
    """Return the weights by (source, target). An undirected edge is two arcs."""
    arcs = {(u, v): w for u, v, w in edges}
    return arcs if directed else arcs | {(v, u): w for u, v, w in edges}


def mode_sums(size, arcs, measure, method, mode):
    """Return each node's numerator and denominator in one mode other than total."""
    scale = max((abs(w) for w in arcs.values()), default=0) or 1
    scaled = {arc: mp.mpf(w) / scale for arc, w in arcs.items()}
    triangle, triplet = TERMS[method]
    triples = list(permutations(range(size), 3))
    if method == "holme":  # Its denominator also has the terms with j = k.
        triples += [(i, j, j) for i, j in permutations(range(size), 2)]
    numerators = [mp.zero] * size
    denominators = [mp.zero] * size
    for i, j, k in triples:
        node = {"i": i, "j": j, "k": k}
        a, b, c = (scaled.get((node[u], node[v])) for u, v in ARCS[measure][mode].split())
        if a is not None and b is not None:
            denominators[i] += triplet(abs(a), abs(b))
            if c is not None:
                sign = (-1) ** sum(w < 0 for w in (a, b, c))
                numerators[i] += sign * triangle(abs(a), abs(b), abs(c))
    return numerators, denominators


def sums(size, arcs, measure, method):
    """Return numerators and denominators for every mode."""
    by_mode = {mode: mode_sums(size, arcs, measure, method, mode) for mode in ARCS[measure]}
    numerators, denominators = zip(*by_mode.values(), strict=True)
    return {"total": (add_by_node(numerators), add_by_node(denominators)), **by_mode}


def add_by_node(lists):
    return [sum(at_node) for at_node in zip(*lists, strict=True)]


def ratios(numerators, denominators):
    return [float(n / d) if d else 0.0 for n, d in zip(numerators, denominators, strict=True)]


def column_name(measure, method, mode):
    parts = [measure]
    if method != "continuous":
        parts.append(method)
    if mode != "total":
        parts.append(mode)
    return "_".join(parts).replace("-", "_")


def table(size, edges, directed):
    """Return every coefficient, under the name that wclust gives it."""
    arcs = arcs_of(edges, directed)
    return {
        column_name(measure, method, mode): ratios(*parts)
        for measure, methods in METHODS.items()
        for method in methods
        for mode, parts in sums(size, arcs, measure, method).items()
    }
