"""Where the testing stands: the numbers and sentences of the Overview page and the report."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from srgm_core import phrasing
from srgm_core.arrays import Floats, floats
from srgm_core.data.series import Series
from srgm_core.estimation.result import Interval
from srgm_core.estimation.status import LARGEST_CREDIBLE_MULTIPLE
from srgm_core.evaluation.trend import Direction, Trend, trend
from srgm_core.planning import forecast as forecasting
from srgm_core.planning.forecast import Forecast, PastForecast
from srgm_core.planning.outlook import CalibratedOutlook

FAN_SHARES = (0.025, 0.1, 0.5, 0.9, 0.975)
# Below this share of futures that level off, a middle value would mostly reflect the prior.
_LEAST_LEVELLING_OFF = 2 / 3


@dataclass(frozen=True, eq=False)
class Overview:
    outlook: CalibratedOutlook
    horizon: float

    @property
    def data(self) -> Series:
        return self.outlook.data

    @cached_property
    def trend(self) -> Trend:
        return trend(self.data)

    @cached_property
    def forecast(self) -> Forecast:
        return forecasting.forecast_from(self.outlook, self.horizon)

    @cached_property
    def fan(self) -> tuple[Floats, Floats]:
        """Times, and the running total at each of FAN_SHARES."""
        ahead = np.linspace(0, self.horizon, 13)
        counts = forecasting.count_quantiles(self.outlook, ahead, FAN_SHARES)
        return self.data.end_time + ahead, self.data.failures + counts

    @cached_property
    def _remaining(self) -> Interval | str:
        if self.trend.direction is Direction.UNKNOWN:
            return f"There are too few {self.data.noun}s or periods to show a trend."
        if self.trend.direction is not Direction.IMPROVING:
            return (
                f"{self.data.noun.capitalize()}s are not clearly getting rarer, so the data "
                "sets no total."
            )
        counts = self.outlook.counts(self.outlook.remaining(floats([0]))[:, 0])
        counts[counts > LARGEST_CREDIBLE_MULTIPLE * self.data.failures] = np.inf
        if np.isfinite(counts).mean() < _LEAST_LEVELLING_OFF:
            return (
                f"{self.data.noun.capitalize()}s are getting rarer, but the data cannot tell "
                "whether they will run out."
            )
        return Interval(*forecasting.quantiles(counts, [0.5, 0.025, 0.975]).tolist())

    @property
    def remaining(self) -> Interval | None:
        """Failures that testing like this would still find in the end."""
        return self._remaining if isinstance(self._remaining, Interval) else None

    @property
    def why_no_remaining(self) -> str:
        return self._remaining if isinstance(self._remaining, str) else ""

    @cached_property
    def track_record(self) -> list[PastForecast]:
        return forecasting.track_record(self.data, self.horizon)

    @property
    def track_summary(self) -> str:
        record = self.track_record
        if not record:
            return "The history is too short to check past forecasts on."
        held = sum(past.held for past in record)
        doubt = " Treat the range with caution." if len(record) - held > 1 else ""
        return f"{held} of {len(record)} past forecasts on this history held.{doubt}"

    @property
    def verdict(self) -> str:
        ahead = self.forecast
        span = phrasing.between(f"{ahead.lower:,}", f"{ahead.upper:,}")
        how_many = f"about {ahead.median:,} more" if ahead.median else "probably no more"
        sentences = [
            self.trend.verdict,
            f"Expect {how_many} in the next {self.data.axis.duration(self.horizon)} "
            f"(95% range: {span}).",
        ]
        if left := self.remaining:
            size = f"about {left.estimate:,.0f}" if left.estimate else "probably none"
            limit = (
                f"and very likely no more than {left.upper:,.0f}"
                if left.upper < math.inf
                else "but possibly many more"
            )
            sentences.append(f"Still to find in all: {size}, {limit}.")
        return " ".join(sentences)
