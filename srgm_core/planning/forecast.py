"""How many failures are still to come, and how such forecasts have fared on this history."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from srgm_core import phrasing
from srgm_core.arrays import Floats, floats, spread_indices
from srgm_core.data.series import Counts, FailureTimes, Series
from srgm_core.errors import DataError
from srgm_core.planning.outlook import AHEAD, CalibratedOutlook

# The backtest reaches this many lengths of the history ahead.
TESTED_REACH = 0.8
_MOST_CHECKS = 8
_FEWEST_TO_CHECK = 5


@dataclass(frozen=True)
class Forecast:
    """New failures within `horizon` time units of the end of the data."""

    horizon: float
    level: float
    median: int
    lower: int
    upper: int
    warnings: tuple[str, ...] = ()


def quantiles(values: Floats, shares: ArrayLike) -> Floats:
    """Always values that occur, so that counts stay whole and infinities stay infinite."""
    return floats(np.quantile(values, floats(shares), axis=0, method="inverted_cdf"))


def count_quantiles(outlook: CalibratedOutlook, horizons: Floats, shares: ArrayLike) -> Floats:
    """A row for each share and a column for each of the increasing `horizons`."""
    table = [quantiles(outlook.counts(mean), shares) for mean in outlook.expected(horizons).T]
    # Sampling noise must not make a running total dip.
    return floats(np.minimum.accumulate(table[::-1])[::-1].T)


def beyond_backtest(data: Series, ahead: float, subject: str = "This") -> str:
    if ahead <= TESTED_REACH * data.end_time * (1 + 1e-9):
        return ""
    reach = data.axis.duration(float(f"{TESTED_REACH * data.end_time:.2g}"))
    return (
        f"{subject} looks further ahead than the {reach} that the backtest supports for this "
        "history."
    )


def forecast_from(outlook: CalibratedOutlook, horizon: float, level: float = 0.95) -> Forecast:
    data = outlook.data
    if not 0 < horizon <= AHEAD[-1] * data.end_time:
        raise DataError(
            "The horizon must be above 0 and at most "
            f"{phrasing.number(AHEAD[-1] * data.end_time)}, "
            "a thousand times the length of the data."
        )
    if not 0 < level < 1:
        raise DataError("The level must lie between 0 and 1, like 0.95.")
    shares = [0.5, (1 - level) / 2, (1 + level) / 2]
    median, lower, upper = map(int, count_quantiles(outlook, floats([horizon]), shares)[:, 0])
    thin = "With so few failures the forecast is little more than a guess."
    warnings = [thin if data.failures < _FEWEST_TO_CHECK else "", beyond_backtest(data, horizon)]
    return Forecast(float(horizon), level, median, lower, upper, tuple(filter(None, warnings)))


def forecast(data: Series, horizon: float, *, level: float = 0.95, seed: int = 0) -> Forecast:
    """Allows for uncertain parameters, the choice of model, bursts and a drifting test process."""
    return forecast_from(CalibratedOutlook(data, seed), horizon, level)


def default_horizon(data: Series) -> float:
    """A round figure near a quarter of the history; for counts, whole periods."""
    quarter = data.end_time / 4
    if isinstance(data, Counts):
        period = float(np.median(data.lengths))
        periods = max(1, round(quarter / period))
        return float(f"{period * (periods if periods < 15 else float(f'{periods:.1g}')):.3g}")
    return float(f"{quarter:.1g}")


@dataclass(frozen=True)
class PastForecast:
    made_at: float
    forecast: Forecast
    actual: int

    @property
    def held(self) -> bool:
        return self.forecast.lower <= self.actual <= self.forecast.upper


def track_record(data: Series, horizon: float) -> list[PastForecast]:
    """Forecasts made at past moments from the data up to each. Their windows may overlap."""
    horizon = min(horizon, 0.3 * data.end_time)
    cuts = (
        _cuts_of_counts(data, horizon)
        if isinstance(data, Counts)
        else _cuts_of_times(data, horizon)
    )
    return [
        PastForecast(past.end_time, forecast(past, length), actual)
        for past, length, actual in cuts
        if past.failures >= _FEWEST_TO_CHECK
    ]


def _cuts_of_counts(data: Counts, horizon: float) -> list[tuple[Series, float, int]]:
    ahead = max(1, round(horizon / data.end_time * len(data)))
    sizes = np.arange(max(3, math.ceil(0.35 * len(data))), len(data) - ahead + 1)
    cuts: list[tuple[Series, float, int]] = []
    for size in sizes[spread_indices(sizes.size, _MOST_CHECKS)].tolist():
        window = data.stretch(size, size + ahead)
        cuts.append((data.head(size), window.end_time, window.failures))
    return cuts


def _cuts_of_times(data: FailureTimes, horizon: float) -> list[tuple[Series, float, int]]:
    cuts: list[tuple[Series, float, int]] = []
    for moment in np.linspace(0.35 * data.end_time, data.end_time - horizon, _MOST_CHECKS):
        before, after = np.searchsorted(
            data.times, [moment, moment + horizon * (1 + 1e-12)], "right"
        )
        cuts.append(
            (FailureTimes(data.times[:before], moment, data.axis), horizon, int(after - before))
        )
    return cuts
