"""What the history says about the curve, the drift and the burstiness of failures.

Failures arrive at (a growth curve) x (a level that drifts), in bursts. Every combination on a
grid of curves, drifts and dispersions forecasts the history one step at a time, and is believed
in proportion to how well it did. docs/forecast.md explains the method.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from srgm_core.arrays import Floats, floats
from srgm_core.data.series import Series, binned
from srgm_core.estimation.space import Space
from srgm_core.models.catalogue import GROWTH_MODELS
from srgm_core.models.curve import Curve

# The variance that the log of the level gains over one length of the history.
DRIFTS = floats([0.01, 0.1, 0.3, 1, 3, 9])
# The variance of a count over its mean.
DISPERSIONS = floats([1, 1.5, 2.3, 3.5, 6, 12, 30])
_STEPS = 30
# Fewer failures than this show no shape, and only a constant rate is entertained.
_FEWEST_FOR_A_SHAPE = 4
_LEVELLING = {"goel-okumoto": 24, "delayed-s": 16, "weibull": 96}
_ENDLESS = {"musa-okumoto": 12, "power-law": 16, "yamada-imperfect-2": 64}


@dataclass(frozen=True)
class Prior:
    """The two constants of the method. benchmarks/backtest.py chooses them."""

    # The weight of curves that never level off, against 1 for those that do.
    endless: float = 0.1
    # A drift d has weight d^tilt.
    tilt: float = 0.0


@cache
def _families() -> list[Curve]:
    """Batches of curves over a history of length 1. The last is a constant rate."""
    batches = []
    for model_id, count in {**_LEVELLING, **_ENDLESS}.items():
        space = Space(GROWTH_MODELS[model_id], {}, 1.0, 1.0)
        batches.append(Curve(space.model, space.values(space.spread(count))))
    return [*batches, Curve(GROWTH_MODELS["power-law"], {"a": 1.0, "b": np.ones((1, 1))})]


def shapes(times: Floats, slope: bool = False) -> Floats:
    """Every curve, or its slope, scaled to reach 1 at the end of the history."""
    return np.vstack(
        [(c.intensity(times) if slope else c.mean(times)) / c.mean([1.0]) for c in _families()]
    )


@cache
def final_heights() -> Floats:
    return np.vstack([curve.total / curve.mean([1.0]) for curve in _families()])[:, 0]


def _curve_weights(prior: Prior, failures: int) -> Floats:
    sizes = [*_LEVELLING.values(), *_ENDLESS.values(), 1]
    shares = floats([1.0] * len(_LEVELLING) + [prior.endless] * (len(_ENDLESS) + 1))
    if failures < _FEWEST_FOR_A_SHAPE:
        shares[:-1] = 0
    return np.repeat(shares / sizes, sizes)


@dataclass(frozen=True, eq=False)
class Evidence:
    """Arrays by drift, dispersion and curve. The level now is gamma(`shape`, `rate`)."""

    failures: int
    log_likelihood: Floats
    shape: Floats
    rate: Floats

    def weights(self, prior: Prior) -> Floats:
        with np.errstate(divide="ignore"):
            logs = self.log_likelihood + np.log(
                _curve_weights(prior, self.failures)
                * (DRIFTS**prior.tilt)[:, None, None]
                / DISPERSIONS[:, None]
            )
        weights = np.exp(logs - logs.max())
        return floats(weights / weights.sum())


def weigh_history(data: Series) -> Evidence:
    """A gamma-Poisson filter that forgets as fast as the level drifts."""
    ends, counts = binned(data, _STEPS)
    ends = ends / ends[-1]
    lengths = np.diff(ends, prepend=0)
    exposures = np.maximum(np.diff(shapes(ends), axis=1, prepend=0), 1e-9 * lengths)
    drift, dispersion = DRIFTS[:, None, None], DISPERSIONS[:, None]
    # The shape does not depend on the curve. It starts at 1/2, as in Jeffreys's prior.
    shape = np.full((DRIFTS.size, DISPERSIONS.size, 1), 0.5)
    rate = shape / max(data.failures, 1)
    log_likelihood = np.zeros((DRIFTS.size, DISPERSIONS.size, len(exposures)))
    for length, count, exposure in zip(lengths, counts, exposures.T, strict=True):
        kept = 1 / (1 + shape * drift * length)
        shape, rate = shape * kept, rate * kept
        per_unit = exposure / rate
        excess = dispersion - 1 + per_unit
        size = shape * per_unit / excess
        log_likelihood -= (size + count) * np.log1p(excess)
        if count:
            log_likelihood += special.gammaln(count + size) - special.gammaln(size)
            log_likelihood += count * np.log(excess)
        shape, rate = shape + count / dispersion, rate + exposure / dispersion
    return Evidence(data.failures, log_likelihood, np.broadcast_to(shape, rate.shape), rate)
