"""The imperfect-debugging framework with constant rates, fitted to data."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from srgm_core.arrays import Floats
from srgm_core.data.series import Counts, Series
from srgm_core.errors import DataError
from srgm_core.estimation.effort import name_rows
from srgm_core.estimation.result import Fit, Interval
from srgm_core.models.debugging import DebuggingPaths


def correction_share(data: Series) -> Interval | None:
    """p: corrections per detection, with Clopper and Pearson's range. None without the column."""
    if not isinstance(data, Counts) or data.corrected is None or not data.failures:
        return None
    missing = np.flatnonzero(np.isnan(data.corrected))
    if missing.size:
        raise DataError(
            f"The corrected count is missing in {name_rows(data, missing)}. Fill it in."
        )
    found = data.failures
    fixed = min(float(data.corrected.sum()), found)
    lower = special.betaincinv(fixed, found - fixed + 1, 0.025) if fixed else 0.0
    upper = special.betaincinv(fixed + 1, found - fixed, 0.975) if fixed < found else 1.0
    return Interval(fixed / found, float(lower), float(upper))


@dataclass(frozen=True)
class Debugging:
    """With constant rates, detections follow the Goel-Okumoto curve of `fit`, whatever p and h."""

    fit: Fit
    correction: float
    introduction: float

    def __post_init__(self) -> None:
        if not (0 < self.correction <= 1 and 0 <= self.introduction < 1):
            raise DataError(
                "The share of finds corrected must be above 0 and at most 1, and the new faults "
                "per fix from 0 to below 1."
            )
        if self.fit.total_faults is None:
            raise DataError(f"The fault content cannot be told. {self.fit.message}")

    @property
    def _net_removal(self) -> float:
        return self.correction * (1 - self.introduction)

    @property
    def initial_faults(self) -> float:
        return self.fit.parameters["a"] * self._net_removal

    @property
    def detection(self) -> float:
        return self.fit.parameters["b"] / self._net_removal

    def paths(self, times: Floats) -> DebuggingPaths:
        detected = self.fit.mean(times)
        corrected = self.correction * detected
        return DebuggingPaths(
            times, detected, corrected, self.initial_faults + self.introduction * corrected
        )
