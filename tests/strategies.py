"""Hypothesis strategies for small graphs."""

from itertools import combinations, permutations

from hypothesis import strategies as st

ordinary_weights = st.floats(0.1, 10)
# Across 100 orders of magnitude. 1e-17 is just lost when it is added to 1.
wide_weights = st.one_of(
    st.floats(-50, 50).map(lambda exponent: 10.0**exponent),
    st.sampled_from([1e-50, 1e-17, 1.0, 1e50]),
)


def signed(weights):
    return st.one_of(weights, weights.map(lambda weight: -weight))


@st.composite
def graphs(draw, weights=wide_weights, loops=False):
    """Draw (size, edges, directed)."""
    size = draw(st.integers(3, 6))
    directed = draw(st.booleans())
    pairs = list(permutations(range(size), 2) if directed else combinations(range(size), 2))
    if loops:
        pairs += [(node, node) for node in range(size)]
    absent = draw(st.sets(st.sampled_from(pairs), max_size=len(pairs) * 2 // 3))
    return size, [(*pair, draw(weights)) for pair in pairs if pair not in absent], directed
