"""Least squares for the linear model Y = x b + Z g + error.

Y has a row for each subject and a column for each test, x is the effect of interest, and Z holds
the nuisance regressors: the intercept and the covariates. By the Frisch-Waugh-Lovell theorem, b
is the slope of Y on x once Z has been regressed out of both, which is how it is computed here.
"""

from __future__ import annotations

import numpy as np

from .._model.arrays import Floats

# A residual this small, relative to the vector that it came from, is rounding error.
_ROUNDING = 1e-11


class Fit:
    """The model, fitted to each column of Y. Where b cannot be estimated, the results are NaN.

    Attributes
    ----------
    estimate, t
        b and its t statistic, for each column.
    degrees_of_freedom
        Those of the full model's residuals.
    basis
        An orthonormal basis of the model. Its first column is x with Z regressed out, and the
        others span Z.
    """

    def __init__(self, values: Floats, effect: Floats, nuisance: Floats) -> None:
        nuisance_basis = _orthonormal_basis(nuisance)
        adjusted_effect = _regress_out(effect[:, None], nuisance_basis)[:, 0]
        effect_norm = np.linalg.norm(adjusted_effect)
        self.degrees_of_freedom = len(effect) - nuisance_basis.shape[1] - 1
        # The residuals of the reduced model, Y on Z alone, are what Freedman and Lane permute.
        self._residuals = _regress_out(values, nuisance_basis)
        self._sum_of_squares = np.square(self._residuals).sum(axis=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            if self.degrees_of_freedom > 0:
                unit_effect = adjusted_effect / effect_norm
            else:
                unit_effect = np.full_like(adjusted_effect, np.nan)
            projection = unit_effect @ self._residuals
            errors = _regress_out(self._residuals, unit_effect[:, None])
            error_norm = np.linalg.norm(errors, axis=0)
            self.estimate: Floats = projection / effect_norm
            self.t: Floats = projection / error_norm * np.sqrt(max(self.degrees_of_freedom, 0))
        self.basis = np.column_stack([unit_effect, nuisance_basis])

    def partial_correlations(self, bases: Floats) -> Floats:
        """Return |r| of x with each column of Y given Z, in a row for each rearranged `basis`.

        |r| rises with |t|, and unlike t stays accurate near a perfect fit. Permuting the few
        columns of the basis equals applying the inverse permutation to all the residuals, and
        is cheaper.
        """
        count, rows, regressors = bases.shape
        stacked = bases.transpose(2, 0, 1).reshape(regressors * count, rows)
        explained = np.square(stacked @ self._residuals).reshape(regressors, count, -1)
        unexplained = self._sum_of_squares - explained[1:].sum(axis=0)
        # Permuted residuals that Z explains in full leave nothing to correlate with x.
        has_variance = unexplained > _ROUNDING * self._sum_of_squares
        r_squared = np.divide(
            explained[0], unexplained, out=np.zeros_like(unexplained), where=has_variance
        )
        correlations: Floats = np.sqrt(np.minimum(r_squared, 1.0))
        return correlations


def explained_share(column: Floats, regressors: Floats) -> float:
    """Return the uncentred R² of a column on some regressors, which is 1 if it is collinear."""
    residuals = _regress_out(column[:, None], _orthonormal_basis(regressors))
    if not residuals.any():
        return 1.0
    return float(1 - np.square(residuals).sum() / np.square(column).sum())


def paired_differences(first: Floats, second: Floats) -> Floats:
    """Return `second - first`, with an exact 0 where they differ only by rounding."""
    differences = second - first
    return np.where(np.abs(differences) <= _ROUNDING * np.abs(first), 0.0, differences)


def _orthonormal_basis(columns: Floats) -> Floats:
    """Return a basis of the columns' span. With subjects missing, some may be redundant."""
    norms = np.linalg.norm(columns, axis=0)
    scaled = columns[:, norms > 0] / norms[norms > 0]
    if not scaled.size:
        return columns[:, :0]
    vectors, singular_values, _ = np.linalg.svd(scaled, full_matrices=False)
    basis: Floats = vectors[:, singular_values > _ROUNDING]
    return basis


def _regress_out(values: Floats, basis: Floats) -> Floats:
    """Return each column's residuals on an orthonormal basis: exactly 0 for a perfect fit."""
    residuals: Floats = values - basis @ (basis.T @ values)
    perfect_fit = np.linalg.norm(residuals, axis=0) <= _ROUNDING * np.linalg.norm(values, axis=0)
    residuals[:, perfect_fit] = 0
    return residuals
