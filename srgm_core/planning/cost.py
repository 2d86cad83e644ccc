"""What each release time costs: C0 + C1 m(T) + C2 (m(life) - m(T)) + C3 W(T)."""

import math
from collections.abc import Callable
from dataclasses import astuple, dataclass

import numpy as np

from srgm_core.arrays import Floats, floats
from srgm_core.data.series import Series
from srgm_core.errors import DataError
from srgm_core.estimation.effort import has_usable_effort, recorded_effort
from srgm_core.models.curve import Clock
from srgm_core.planning.forecast import quantiles
from srgm_core.planning.outlook import ModelOutlook, Outlook
from srgm_core.planning.release import FURTHEST, Release


@dataclass(frozen=True)
class Costs:
    """`testing` is per unit of effort where there is any, and otherwise per unit of time."""

    fixed: float
    fix_in_test: float
    fix_in_field: float
    testing: float
    # How long after the end of the data a failure still costs something.
    life: float

    def __post_init__(self) -> None:
        if not (all(0 <= value < 1e18 for value in astuple(self)) and self.life > 0):
            raise DataError("Costs must be zero or more, and the product's life above zero.")


def priced_effort(outlook: Outlook) -> Clock | None:
    """The model's own effort curve, or else complete recorded effort at its recent pace."""
    if isinstance(outlook, ModelOutlook) and outlook.fit.curve.clock:
        return outlook.fit.curve.clock
    return recorded_effort(outlook.data) if has_usable_effort(outlook.data) else None


def default_costs(data: Series, effort: Clock | None) -> Costs:
    """Placeholders: a field fix costs ten test fixes, and testing has cost what its fixes did."""
    spent = float(effort.reading(floats([data.end_time]))[0]) if effort else data.end_time
    testing = float(f"{100 * max(data.failures, 1) / spent:.1g}")
    return Costs(0.0, 100.0, 1000.0, testing, float(f"{3 * data.end_time:.1g}"))


@dataclass(frozen=True, eq=False)
class CostCurve:
    """Costs by how long testing goes on after the data, along the middle forecast."""

    waits: Floats
    testing: Floats
    field: Floats
    cheapest: tuple[float, float]
    cheapest_on_target: tuple[float, float] | None

    @property
    def total(self) -> Floats:
        return self.testing + self.field

    @property
    def never_pays_to_stop(self) -> bool:
        return bool(self.cheapest[0] >= self.waits[-1])


def cheapest(
    cost: Callable[[Floats], Floats], earliest: float, latest: float
) -> tuple[float, float]:
    """The time of least cost, and that cost, by ever finer grids."""
    for _ in range(3):
        times = np.linspace(earliest, latest, 61)
        costs = cost(times)
        best = int(costs.argmin())
        earliest, latest = times[max(best - 1, 0)], times[min(best + 1, 60)]
    return float(times[best]), float(costs[best])


def cost_curve(release: Release, costs: Costs) -> CostCurve:
    outlook, data = release.outlook, release.data
    effort, life = priced_effort(outlook), min(costs.life, 100 * FURTHEST * data.end_time)

    def parts(waits: Floats) -> tuple[Floats, Floats]:
        found = quantiles(outlook.expected(np.append(waits, life)), [0.5])[0]
        times = data.end_time + waits
        spent = effort.reading(times) if effort else times
        testing = (
            costs.fixed + costs.fix_in_test * (data.failures + found[:-1]) + costs.testing * spent
        )
        return testing, costs.fix_in_field * (found[-1] - found[:-1])

    def total(waits: Floats) -> Floats:
        return floats(np.add(*parts(waits)))

    wait = release.wait.estimate if release.wait else math.inf
    best = cheapest(total, 0.0, life)
    on_target = None if wait > life else (best if best[0] >= wait else cheapest(total, wait, life))
    shown = min(life, max(2 * best[0], 1.5 * on_target[0] if on_target else 0, data.end_time))
    waits = np.linspace(0, shown, 80)
    return CostCurve(waits, *parts(waits), best, on_target)
