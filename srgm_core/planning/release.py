"""When a release target will be met."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias, get_args

import numpy as np

from srgm_core import phrasing
from srgm_core.arrays import Floats, floats
from srgm_core.data.series import DAYS_PER_WEEK, Counts, Series
from srgm_core.errors import DataError
from srgm_core.estimation.result import Interval
from srgm_core.evaluation.trend import Direction, trend
from srgm_core.planning.forecast import beyond_backtest, quantiles
from srgm_core.planning.outlook import AHEAD, Outlook

TargetKind: TypeAlias = Literal["rate", "remaining", "reliability"]
# A target not met within this many lengths of the history counts as never met.
FURTHEST = 10.0
SAFE_CHANCE = 0.9


@dataclass(frozen=True)
class Target:
    """`rate`: at most `value` failures per `span`. `remaining`: at most `value` faults left.

    `reliability`: a chance `value` or better of no failure in a mission of length `span`.
    """

    kind: TargetKind = "rate"
    value: float = 1.0
    span: float = 1.0
    fixing: bool = False

    def __post_init__(self) -> None:
        if self.kind not in get_args(TargetKind):
            raise DataError("The kind of target is rate, remaining or reliability.")
        if not (0 < self.value < math.inf and 0 < self.span < math.inf):
            raise DataError("A target and its length of time must be above zero.")
        if self.kind == "reliability" and self.value >= 1:
            raise DataError("No test can show a 100% chance of no failure. Set a lower target.")

    def describe(self, data: Series) -> str:
        length = data.axis.duration(self.span)
        if self.kind == "rate":
            return (
                f"at most {phrasing.plural(self.value, data.noun)} per {length.removeprefix('1 ')}"
            )
        if self.kind == "remaining":
            return f"at most {phrasing.plural(self.value, 'fault')} left"
        return f"a {phrasing.number(100 * self.value, 5)}% chance of no failure in {length}"

    @property
    def limit(self) -> float:
        """The most that `burden` may be."""
        return -math.log(self.value) if self.kind == "reliability" else self.value

    def burden(self, outlook: Outlook, ahead: Floats) -> Floats:
        """Expected failures: per span, in all, or during the mission."""
        if self.kind == "remaining":
            return outlook.remaining(ahead)
        if self.kind == "reliability" and self.fixing:
            return outlook.during(ahead, self.span)
        return outlook.rates(ahead) * self.span


def default_target(data: Series, kind: TargetKind = "rate") -> Target:
    """A starting point for the user to change: a tenth of the average rate so far."""
    span = float(f"{data.end_time / 10:.1g}")
    if isinstance(data, Counts):
        span = float(DAYS_PER_WEEK.get(data.axis.unit, np.median(data.lengths)))
    if kind == "reliability":
        return Target(kind, 0.9, float(f"{data.end_time / max(data.failures, 1):.1g}"))
    size = data.failures * (0.1 * span / data.end_time if kind == "rate" else 0.05)
    return Target(kind, max(1.0, float(f"{size:.1g}")), span)


@dataclass(frozen=True, eq=False)
class Release:
    outlook: Outlook
    target: Target

    @property
    def data(self) -> Series:
        return self.outlook.data

    @cached_property
    def ahead(self) -> Floats:
        return floats(AHEAD[AHEAD <= FURTHEST] * self.data.end_time)

    @cached_property
    def burdens(self) -> Floats:
        return self.target.burden(self.outlook, self.ahead)

    @cached_property
    def waits(self) -> Floats:
        """For each future, how long until the target is met and stays met."""
        missed = self.burdens > self.target.limit
        last = self.ahead.size - 1 - missed[:, ::-1].argmax(axis=1)
        before, rows = np.minimum(last, self.ahead.size - 2), np.arange(len(missed))
        with np.errstate(all="ignore"):
            above, below = (
                np.log(np.maximum(self.burdens[rows, before + i], 1e-300)) for i in (0, 1)
            )
            share = (above - math.log(self.target.limit)) / (above - below)
            waits = self.ahead[before] + np.nan_to_num(share, nan=1.0) * np.diff(self.ahead)[before]
        return floats(np.where(missed[:, -1], np.inf, np.where(missed.any(axis=1), waits, 0.0)))

    def chance_within(self, wait: float) -> float:
        return float((self.waits <= wait).mean())

    def wait_for(self, chance: float) -> float:
        return float(quantiles(self.waits, [chance])[0])

    @cached_property
    def has_growth(self) -> bool:
        return trend(self.data).direction is Direction.IMPROVING

    @property
    def wait(self) -> Interval | None:
        """None where no date can be given: the target may never be met, or there is no growth."""
        median, lower, upper = quantiles(self.waits, [0.5, 0.025, 0.975]).tolist()
        is_told = median < math.inf and (self.has_growth or self.chance_within(0) >= SAFE_CHANCE)
        return Interval(median, lower, upper) if is_told else None

    def when(self, wait: float) -> str:
        if wait == math.inf:
            return "never"
        return self.data.axis.label(self.data.end_time + wait) if wait else "now"

    @property
    def range_text(self) -> str:
        wait = self.wait
        if wait is None:
            return ""
        latest = self.when(wait.upper) if wait.upper < math.inf else "possibly never"
        return phrasing.between(self.when(wait.lower), latest)

    @property
    def verdict(self) -> str:
        target, wait = f"The target of {self.target.describe(self.data)}", self.wait
        if wait is None:
            reason = (
                f"{self.data.noun}s are falling too slowly"
                if self.has_growth
                else f"the data does not show that {self.data.noun}s are getting rarer"
            )
            return f"{target} cannot be dated, and may never be met: {reason}."
        if wait.estimate == 0:
            return (
                f"{target} is probably met already ({phrasing.chance(self.chance_within(0))} "
                "chance)."
            )
        return (
            f"{target} should be met around {self.when(wait.estimate)} (95% range: "
            f"{self.range_text})."
        )

    @property
    def caution(self) -> str:
        if self.wait is None:
            return ""
        safe = self.wait_for(SAFE_CHANCE)
        on_safe_date = beyond_backtest(self.data, safe, "The safe date") if safe < math.inf else ""
        return beyond_backtest(self.data, self.wait.estimate) or on_safe_date
