"""Is every fit at least as likely as the truth that it was simulated from?

Run: python -m benchmarks.stress. The tests run a small share of this.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.common import print_table
from srgm_core.arrays import floats
from srgm_core.data.series import Counts, FailureTimes, Series
from srgm_core.estimation.fitting import fit, likelihood_of
from srgm_core.estimation.space import Space
from srgm_core.models.catalogue import GROWTH_MODELS
from srgm_core.models.curve import Curve
from srgm_core.models.model import Model

TOLERANCE = 0.01
# Failures expected, and intervals; none means failure times.
SIZES = [(30, 15), (30, 0), (3000, 120), (1500, 0)]
SPAN = 50.0


def random_curve(model: Model, random: np.random.Generator, failures: float = 100.0) -> Curve:
    """A curve from the model's typical range that reaches `failures` and hardly falls."""
    space, grid = Space(model, model.conventions, SPAN, failures), np.linspace(0, SPAN, 500)
    while True:
        point = space.typical(random.uniform(0.1, 0.9, (1, space.size)))
        values = {name: float(np.ravel(value)[0]) for name, value in space.values(point).items()}
        mean = Curve(model, values).mean(grid)
        if (
            mean[-1] > 0
            and np.diff(mean).min() >= -1e-4 * mean[-1]
            and mean[50] < 0.9 * mean[-1] < 9 * mean[-50]
        ):
            scale = failures / mean[-1]
            return Curve(
                model, {n: v * scale if n in space.amounts else v for n, v in values.items()}
            )


def simulate(curve: Curve, intervals: int, random: np.random.Generator) -> Series:
    grid = np.linspace(0, SPAN, (intervals or 20_000) + 1)
    mean = np.maximum.accumulate(curve.mean(grid))
    if intervals:
        return Counts(grid[1:], floats(random.poisson(np.diff(mean))))
    heights = np.sort(random.uniform(0, mean[-1], random.poisson(mean[-1])))
    return FailureTimes(np.interp(heights, mean, grid), SPAN)


def shortfalls(model: Model, repeats: int, seed: int = 0) -> Iterator[float]:
    """How much less likely than the truth each fit is; negative is good."""
    random = np.random.default_rng([seed, *model.id.encode()])
    for failures, intervals in SIZES * repeats:
        truth = random_curve(model, random, failures)
        data = simulate(truth, intervals, random)
        true_value, fitted = likelihood_of(data, truth), fit(data, model.id).log_likelihood
        if true_value is not None:
            yield np.inf if fitted is None else true_value - fitted


def main() -> None:
    rows = []
    for model in GROWTH_MODELS.values():
        found = floats(list(shortfalls(model, repeats=25, seed=1)))
        rows.append([model.id, found.size, int((found > TOLERANCE).sum()), max(found.max(), 0.0)])
    print_table("Fits less likely than the truth", ["Model", "Series", "Worse", "By at most"], rows)


if __name__ == "__main__":
    main()
