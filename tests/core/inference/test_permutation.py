"""The permutation test against known answers, a plain loop, and simulation."""

import itertools
from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wclust_core._inference import (
    Permutations,
    SignFlips,
    false_discovery_rates,
    permutation,
    permutation_test,
)

GROUP = np.repeat([0.0, 1.0], 3)


def run(values, effect, *covariates, blocks=None, permutations=5000, seed=0):
    blocks = np.zeros(len(effect), int) if blocks is None else np.array(blocks)
    nuisance = np.column_stack([np.ones(len(effect)), *covariates])
    values = np.array(values, float).reshape(len(effect), -1)
    return permutation_test(values, effect, nuisance, Permutations(blocks, permutations), seed)


def least_squares_t(values, model):
    """The t of the model's last column, by the textbook."""
    estimates, squares, *_ = np.linalg.lstsq(model, values, rcond=None)
    variance = squares / (len(model) - model.shape[1]) * np.linalg.inv(model.T @ model)[-1, -1]
    return estimates[-1] / np.sqrt(variance)


def test_known_answers():
    plain = run([1, 2, 3, 4, 5, 6], GROUP)
    assert_allclose([plain.t[0], plain.p_value[0]], [3.674235, 0.1], rtol=1e-6)
    outcomes = np.transpose([[1, 2, 4, 4, 7, 9], [2, 1, 2, 3, 1, 2]])
    adjusted = run(outcomes, GROUP, [1, 3, 2, 2, 5, 4])
    assert_allclose(adjusted.estimate, [8 / 3, 4 / 3])
    assert_allclose(adjusted.t, [1.358732, 4.296689], rtol=1e-6)
    assert_allclose(adjusted.p_value * 720, [182, 16])
    assert_allclose(adjusted.p_fwe * 720, [267, 32])


def test_false_discovery_rates_skip_nan():
    rates = false_discovery_rates(np.array([0.01, np.nan, 0.04, 0.03, 0.2]))
    assert_allclose(rates, [0.04, np.nan, 0.16 / 3, 0.16 / 3, 0.2])


def test_blocks_against_a_plain_loop():
    rng = np.random.default_rng(1)
    blocks = np.array([1, 0, 1, 0, 0, 1, 0])
    values = rng.normal(size=(7, 4))
    effect, age = rng.normal(size=(2, 7))
    model = np.column_stack([np.ones(7), age, effect])
    fitted = model[:, :2] @ np.linalg.lstsq(model[:, :2], values, rcond=None)[0]
    orders = [list(o) for o in itertools.permutations(range(7)) if (blocks[[*o]] == blocks).all()]
    permuted_t = np.abs([least_squares_t(fitted + (values - fitted)[o], model) for o in orders])
    threshold = permuted_t[0] - 1e-9
    result = run(values, effect, age, blocks=blocks)
    assert_allclose(result.t, least_squares_t(values, model))
    assert_allclose(result.p_value, (permuted_t >= threshold).mean(axis=0))
    assert_allclose(result.p_fwe, (permuted_t.max(axis=1)[:, None] >= threshold).mean(axis=0))


def test_sign_flips_are_listed_or_drawn():
    differences = np.arange(1.0, 9)[:, None] - 2.5
    signs = np.array(list(itertools.product([1, -1], repeat=8)))
    exact = np.mean(np.abs(signs @ differences) >= abs(differences.sum()))
    for limit, tolerance in ((256, 1e-12), (255, 0.04)):
        rearrangements = SignFlips(8, limit)
        result = permutation_test(differences, np.ones(8), np.empty((8, 0)), rearrangements, 0)
        assert rearrangements.exact == (limit == 256)
        assert result.p_value[0] == pytest.approx(exact, abs=tolerance)


def test_a_drawn_p_value_is_never_zero():
    result = run(np.arange(30), np.repeat([0.0, 1.0], 15), permutations=99)
    assert result.p_value[0] == result.p_fwe[0] == 1 / 100


def test_draws_are_uniform_within_blocks_also_without_some_subjects():
    blocks = np.array([1, 0, 1, 0, 1, 1, 0, 1, 1])
    present = np.ones(9, bool)
    present[[0, 3, 7, 8]] = False
    rearrangements = Permutations(blocks, 4000)
    rows = np.flatnonzero(present)
    (batch,) = rearrangements.batches(4000, np.random.default_rng(0))
    # The product with a unit vector is the number of the row that has moved to its place.
    unit_vectors = np.eye(9)[:, rows]
    missing = np.tile(~present[:, None], len(rows))
    moved = rearrangements.multiply(batch, np.arange(9.0)[:, None], unit_vectors, missing)
    moved = moved[0].astype(int)
    counts = Counter(map(tuple, moved))
    assert not rearrangements.exact
    assert (blocks[moved] == blocks[rows]).all()
    assert len(counts) == 3 * 2 * 2
    assert sum((n - 4000 / 12) ** 2 / (4000 / 12) for n in counts.values()) < 31  # p = 0.001


def test_a_column_with_missing_values_is_tested_on_its_other_rows():
    rng = np.random.default_rng(2)
    effect = np.array([0, 0, 0, 1, 1, 1, 1.0])
    values = rng.normal(size=(7, 2))
    site = np.array([0, 1, 0, 0, 0, 0, 0.0])
    values[[1, 4], 1] = np.nan  # With them goes a whole site.
    kept = ~np.isnan(values[:, 1])
    result = run(values, effect, site, permutations=5040)
    alone = run(values[kept, 1], effect[kept])
    assert_array_equal(result.sample_size, [7, 5])
    assert_allclose([result.t[1], result.p_value[1]], [alone.t[0], alone.p_value[0]])


def test_columns_with_nothing_to_test_leave_the_others_alone():
    nan, useful = np.nan, [1, 2, 3, 4, 5, 6]
    constant, one_group = [0.3, 0.1 * 3] * 3, [1, 2, 4, nan, nan, nan]
    columns = [useful, constant, one_group, [1, nan, nan, 2, nan, nan], [nan] * 6, [0] * 6]
    result = run(np.transpose(columns), GROUP)
    assert_allclose(result.p_fwe, [0.1] + [nan] * 5)
    assert_allclose(result.estimate, [3, 0, nan, nan, nan, 0])
    assert np.isnan(result.t[1:]).all()


def test_a_perfect_fit_and_no_effect():
    result = run(np.transpose([GROUP * 0.1 + 0.7, [0.1, 0.2, 0.3, 0.3, 0.1, 0.2]]), GROUP)
    assert_allclose(result.t, [np.inf, 0], atol=1e-12)
    assert_allclose(result.p_value, [0.1, 1])


def test_columns_with_few_rows_do_not_mask_an_effect():
    rng = np.random.default_rng(3)
    effect = np.tile([0.0, 1.0], 20)
    values = rng.normal(size=(40, 20))
    values[:, 0] += 2 * effect
    values[3:, 1:] = np.nan
    assert run(values, effect, permutations=500).p_fwe[0] < 0.01


def test_batches_do_not_change_the_result(monkeypatch):
    values = np.random.default_rng(4).normal(size=(12, 5))
    effect = np.arange(12.0)
    whole = run(values, effect, permutations=200)
    monkeypatch.setattr(permutation, "_VALUES_PER_BATCH", 170)
    in_batches = run(values, effect, permutations=200)
    assert_array_equal([in_batches.p_value, in_batches.p_fwe], [whole.p_value, whole.p_fwe])


@pytest.mark.parametrize("missing_share", [0, 0.1])
def test_the_family_wise_error_is_five_percent_with_a_confounder(missing_share):
    rng = np.random.default_rng(5)
    group = np.repeat([0.0, 1.0], 12)
    studies = 1000
    adjusted = unadjusted = 0
    for study in range(studies):
        age = group + rng.normal(size=24)
        values = (age + rng.normal(size=24))[:, None] + rng.exponential(size=(24, 15))
        values[rng.random(24) < missing_share, :7] = np.nan
        adjusted += run(values, group, age, permutations=99, seed=study).p_fwe.min() <= 0.05
        if study < 100:
            unadjusted += run(values, group, permutations=99, seed=study).p_fwe.min() <= 0.05
    print(f"family-wise error {adjusted / studies}, and {unadjusted / 100} without the covariate")
    assert 0.03 < adjusted / studies < 0.07  # Three standard errors.
    assert unadjusted / 100 > 0.2
