"""A model with its parameters filled in, and the clocks that it can run on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.arrays import Floats, Value, floats
from srgm_core.models.model import Formula, Model

EFFORT_PREFIX = "effort."


class Clock(Protocol):
    """Maps calendar time to the time that a growth model sees."""

    def reading(self, times: Floats) -> Floats: ...

    def pace(self, times: Floats) -> Floats: ...


@dataclass(frozen=True)
class Curve:
    """With columns for parameters, it is a batch of curves and answers with a row for each."""

    model: Model
    parameters: Mapping[str, Value]
    clock: Clock | None = None

    def _evaluate(self, formula: Formula, times: ArrayLike) -> Floats:
        flat = np.ravel(floats(times))
        values = {name: floats(value) for name, value in self.parameters.items()}
        with np.errstate(all="ignore"):
            result = floats(formula(self.clock.reading(flat) if self.clock else flat, **values))
        return result if result.ndim == 2 else result.reshape(np.shape(times))[()]

    def mean(self, times: ArrayLike) -> Floats:
        return self._evaluate(self.model.mean, times)

    def intensity(self, times: ArrayLike) -> Floats:
        rates = self._evaluate(self.model.intensity, times)
        if self.clock is None:
            return rates
        pace = self.clock.pace(np.ravel(floats(times))).reshape(np.shape(times))
        with np.errstate(all="ignore"):
            return floats(np.where(pace > 0, rates * pace, 0.0))

    @property
    def total(self) -> Value:
        """The level at which the curve ends, given time and effort without limit."""
        if self.model.total is None:
            return np.inf
        with np.errstate(all="ignore"):
            return self.model.total(**{k: floats(v) for k, v in self.parameters.items()})

    def remaining(self, times: ArrayLike) -> Floats:
        return floats(np.maximum(self.total - self.mean(times), 0))

    def failures_after(self, start: float, times: Floats) -> Floats:
        mean = self.mean(np.append(start, times))
        return floats(np.maximum(mean[..., 1:] - mean[..., :1], 0))

    def reliability(self, start: float, missions: Floats, fixing: bool) -> Floats:
        """The chance of no failure. Once fixing stops, the failure rate stays where it is."""
        if fixing:
            return np.exp(-self.failures_after(start, start + missions))
        return floats(np.exp(-np.maximum(self.intensity([start]), 0) * missions))

    def content(self, times: ArrayLike) -> Floats:
        """Faults present at the start plus those introduced since."""
        return self._evaluate(self.model.content or (lambda t, **_: self.total + 0 * t), times)

    def introduction_rate(self, times: ArrayLike) -> Floats:
        """The slope of the fault content, for times above zero."""
        times = floats(times)
        return (self.content(times * (1 + 1e-5)) - self.content(times * (1 - 1e-5))) / (
            2e-5 * times
        )

    def falls_from(self, start: float, end: float) -> tuple[float, float] | None:
        """The first stretch between the two times over which the curve goes down."""
        if not self.model.may_fall or end <= start:
            return None
        shares = np.union1d(np.linspace(0, 1, 600), np.geomspace(1e-5, 1, 100))
        grid = start + (end - start) * shares
        mean = self.mean(grid)
        is_falling = np.diff(mean) < -1e-12 * np.abs(mean).max()
        if not is_falling.any():
            return None
        first = int(is_falling.argmax())
        length = int(np.append(is_falling[first:], False).argmin())
        return float(grid[first]), float(grid[first + length])

    @property
    def adjustable(self) -> dict[str, float]:
        """The parameters, followed by those of a fitted effort curve under a prefix."""
        effort = self.clock.effort.parameters if isinstance(self.clock, FittedEffort) else {}
        return {**self.parameters, **{EFFORT_PREFIX + name: v for name, v in effort.items()}}

    def moved(self, changes: Mapping[str, float]) -> "Curve":
        """The same curve with some of `adjustable` changed."""
        values, clock = {**self.adjustable, **changes}, self.clock
        if isinstance(clock, FittedEffort):
            spending = {name: values[EFFORT_PREFIX + name] for name in clock.effort.parameters}
            clock = replace(clock, effort=clock.effort.moved(spending))
        return Curve(self.model, {name: values[name] for name in self.parameters}, clock)


@dataclass(frozen=True)
class FittedEffort:
    """The clock W(t) - W(0), or W(t) where the set-up effort is counted."""

    effort: Curve
    counts_setup: bool = False

    def reading(self, times: Floats) -> Floats:
        setup = 0.0 if self.counts_setup else self.effort.mean(0.0)
        return floats(np.maximum(self.effort.mean(times) - setup, 0))

    def pace(self, times: Floats) -> Floats:
        return self.effort.intensity(times)


@dataclass(frozen=True, eq=False)
class ObservedEffort:
    """Effort as recorded, spent evenly within each period, and at its recent pace afterwards."""

    ends: Floats
    cumulative: Floats

    @property
    def recent_pace(self) -> float:
        """Effort per unit of time over the last quarter of the record."""
        end = self.ends[-1]
        return float((self.cumulative[-1] - self._recorded(0.75 * end)) / (0.25 * end))

    def _recorded(self, times: Value) -> Floats:
        return floats(np.interp(times, np.append(0, self.ends), np.append(0, self.cumulative)))

    def reading(self, times: Floats) -> Floats:
        return floats(
            self._recorded(times) + self.recent_pace * np.maximum(times - self.ends[-1], 0)
        )

    def pace(self, times: Floats) -> Floats:
        paces = np.diff(self.cumulative, prepend=0) / np.diff(self.ends, prepend=0)
        return floats(np.append(paces, self.recent_pace)[np.searchsorted(self.ends, times)])
