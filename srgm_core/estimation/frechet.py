"""The extreme-value model for a handful of failures: F(t) = exp(-(t / scale)^-shape).

Minus the logarithm of t follows the smallest-extreme-value law, with location -ln(scale) and
spread 1 / shape. Both estimators work there.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np
from scipy import special

from srgm_core.arrays import Floats, Value, floats
from srgm_core.models.maths import rise

Estimator: TypeAlias = Literal["blue", "mle"]
ESTIMATOR_NAMES: dict[Estimator, str] = {
    "blue": "Best linear unbiased",
    "mle": "Maximum likelihood",
}
LARGEST_BLUE = 100
_GRID_STEP = 0.04


@dataclass(frozen=True)
class Frechet:
    """The parameters may be columns, for many laws at once."""

    shape: Value
    scale: Value

    def _exponent(self, times: Value) -> Floats:
        with np.errstate(all="ignore"):
            return floats(np.minimum((floats(times) / self.scale) ** -self.shape, 1e300))

    def reliability(self, times: Value) -> Floats:
        return floats(rise(self._exponent(times)))

    def hazard(self, times: Value) -> Floats:
        return floats(self.shape / floats(times) / special.exprel(self._exponent(times)))

    @property
    def median(self) -> Value:
        with np.errstate(over="ignore"):
            return self.scale * np.power(math.log(2), -1 / floats(self.shape))

    @property
    def mean(self) -> Value:
        """Infinite for a shape of 1 or less."""
        return np.where(self.shape > 1, self.scale * special.gamma(1 - 1 / self.shape), np.inf)


@lru_cache(maxsize=8)
def order_statistics(size: int) -> tuple[Floats, Floats]:
    """Means and covariances of the ordered values in a standard smallest-extreme-value sample.

    They are logarithms of ordered exponentials. Beyond the i-th of those, the rest are a fresh
    sample of size - i, which makes each product moment a double integral of independent parts.
    """
    logs = np.arange(-36, 4.5, _GRID_STEP)
    values = np.exp(logs)

    def weights(count: int) -> Floats:
        rank = np.arange(1, count + 1)[:, None]
        log_density = (
            (rank - 1) * np.log(rise(values))
            - (count - rank + 1) * values
            + logs
            - special.betaln(rank, count - rank + 1)
        )
        return floats(np.exp(log_density) * _GRID_STEP)

    whole = weights(size)
    means = whole @ logs
    products = np.diag(whole @ logs**2)
    partial = (whole * logs) @ np.logaddexp(logs[:, None], logs)
    for i in range(size - 1):
        products[i, i + 1 :] = products[i + 1 :, i] = weights(size - i - 1) @ partial[i]
    return means, products - np.outer(means, means)


def blue_coefficients(size: int) -> tuple[Floats, float]:
    """Weights on the ordered sample for location and spread, and the spread's unit variance."""
    means, covariance = order_statistics(size)
    design = np.column_stack([np.ones(size), means])
    weighted = np.linalg.solve(covariance, design).T
    variance = np.linalg.inv(weighted @ design)
    return floats(variance @ weighted), float(variance[1, 1])


def location_and_spread(samples: Floats, estimator: Estimator) -> tuple[Floats, Floats]:
    """Estimates for each row of `samples`, whose values are in increasing order."""
    if estimator == "blue":
        location, spread = blue_coefficients(samples.shape[1])[0] @ samples.T
        return location, spread
    top = samples[:, -1:]
    below, spread = samples - top, samples.std(axis=1, keepdims=True) * 0.78
    for _ in range(100):
        weights = np.exp(below / spread)
        weights /= weights.sum(axis=1, keepdims=True)
        centre = (weights * below).sum(axis=1, keepdims=True)
        variance = (weights * (below - centre) ** 2).sum(axis=1, keepdims=True)
        excess = spread - centre + below.mean(axis=1, keepdims=True)
        step = excess / (1 + variance / spread**2)
        spread = np.maximum(spread - step, spread / 2)
        if (np.abs(step) < 1e-10 * spread).all():
            break
    location = top + spread * np.log(np.exp(below / spread).mean(axis=1, keepdims=True))
    return location[:, 0], spread[:, 0]
