"""Fitting the point-process GLM, by Newton's method."""

import numpy as np
from scipy.sparse import csr_array

from numeric.connectivity.point_process import Moments

_RIDGE = 1e-3
_MOST_STEPS = 40


class Regression:
    """The Poisson regression of the spikes on a design with a row for each moment.

    The first column must be constant. The others are standardised in place.
    """

    def __init__(self, design: np.ndarray, moments: Moments, start: np.ndarray | None = None):
        self._moments, self._design, events = moments, design, moments.bounds[:-1]
        self._centres = design[events].mean(axis=0)
        self._centres[0] = 0
        design -= self._centres
        self._scales = np.sqrt(np.einsum("ij,ij->j", design, design) / len(design)) + 1e-12
        design /= self._scales
        self._observed = design[events].sum(axis=0, dtype=float)
        self._values = np.zeros(design.shape[1])
        self._values[0] = np.log(len(events) / moments.widths.sum())
        self.log_likelihood, self.expected = self._likelihood(self._values)
        if start is not None:
            values = start * self._scales
            values[0] += start @ self._centres
            self._move_to(values)
        for _ in range(_MOST_STEPS):
            if not self._improve():
                break

    def _likelihood(self, values: np.ndarray) -> tuple[float, np.ndarray]:
        logarithms = np.clip(self._design @ values.astype(np.float32), -40, 30)
        expected = self._moments.widths * np.exp(logarithms)
        return self._observed @ values - expected.sum() - _RIDGE * values @ values / 2, expected

    def _move_to(self, values: np.ndarray) -> bool:
        likelihood, expected = self._likelihood(values)
        if better := likelihood > self.log_likelihood:
            self._values, self.log_likelihood, self.expected = values, likelihood, expected
        return better

    def _improve(self) -> bool:
        """One of Newton's steps, halved until it helps."""
        expected = self.expected.astype(np.float32)
        weighted = self._design * np.sqrt(expected)[:, None]
        curvature = (weighted.T @ weighted).astype(float)
        # Single precision leaves the smallest eigenvalues uncertain, and this keeps them positive.
        curvature += np.diag(_RIDGE + 2e-6 * curvature.diagonal())
        self._inverse = np.linalg.inv(curvature)
        gradient = self._observed - expected @ self._design - _RIDGE * self._values
        step = self._inverse @ gradient
        moved = any(self._move_to(self._values + step / 2**k) for k in range(12))
        return moved and step @ gradient > 0.3

    @property
    def coefficients(self) -> np.ndarray:
        """For the design as it was given."""
        values = self._values / self._scales
        values[0] -= values @ self._centres
        return values

    @property
    def covariance(self) -> np.ndarray:
        """Of the coefficients but the first, if the model is right."""
        return self._inverse / np.outer(self._scales, self._scales)

    def errors(self) -> np.ndarray:
        """The larger of the model's standard errors and those from the scatter of the intervals."""
        influences = self._scores(self._design) @ self._inverse
        variances = np.maximum(np.square(influences).sum(axis=0), self._inverse.diagonal())
        spare = 1 - len(variances) / len(influences)
        return np.sqrt(variances) / self._scales / spare

    def scores_if_added(self, columns: np.ndarray) -> np.ndarray:
        """The normal score of each further column, were it the only one to join."""
        unexplained = self._unexplained(columns)
        scores = self._scores(unexplained)
        # If a column meets few spikes, their scatter may be far too small by chance.
        modelled = np.einsum("i,ij,ij->j", self.expected.astype(np.float32), *[unexplained] * 2)
        variances = np.maximum(np.square(scores).sum(axis=0), modelled)
        return scores.sum(axis=0) / np.sqrt(variances + 1e-12)

    def gain_if_added(self, columns: np.ndarray) -> float:
        """About how much the log-likelihood would rise if all these columns joined."""
        scores = self._scores(self._unexplained(columns))
        total, scatter = scores.sum(axis=0), (scores.T @ scores).astype(float)
        scatter += np.diag(1e-9 + 1e-5 * scatter.diagonal())
        return float(total @ np.linalg.solve(scatter, total)) / 2

    def _unexplained(self, columns: np.ndarray) -> np.ndarray:
        overlap = self._design.T @ (columns * self.expected.astype(np.float32)[:, None])
        return columns - self._design @ (self._inverse @ overlap).astype(np.float32)

    def _scores(self, columns: np.ndarray) -> np.ndarray:
        """Each interval's share of the gradient."""
        residuals, bounds = -self.expected.astype(np.float32), self._moments.bounds
        residuals[bounds[:-1]] += 1
        return csr_array((residuals, np.arange(len(residuals)), bounds)) @ columns
