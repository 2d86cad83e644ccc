"""Imperfect debugging with effort: detected faults m, corrected faults c and fault content a.

dm/dt = w r (a - c),  dc/dt = p dm/dt,  da/dt = h dc/dt
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.arrays import Floats, floats
from srgm_core.errors import DataError

Rate: TypeAlias = float | Callable[[float], float]


@dataclass(frozen=True, eq=False)
class DebuggingPaths:
    times: Floats
    detected: Floats
    corrected: Floats
    content: Floats


def solve_debugging(
    times: ArrayLike,
    *,
    initial_faults: float,
    detection: Rate,
    correction: Rate = 1.0,
    introduction: Rate = 0.0,
    effort_rate: Rate = 1.0,
) -> DebuggingPaths:
    """Integrate the three equations. Each of r, p, h and w is a number or a function of time."""
    from scipy.integrate import solve_ivp  # slow to import, and only this function needs it

    grid = np.ravel(floats(times))
    if not grid.size or not grid.min() >= 0 or not 0 < grid.max() < np.inf:
        raise DataError("Give times from 0 on, with at least one above 0.")

    def slopes(time: float, state: Floats) -> list[float]:
        r, p, h, w = (
            float(rate(time) if callable(rate) else rate)
            for rate in (detection, correction, introduction, effort_rate)
        )
        found = w * r * (state[2] - state[1])
        return [found, p * found, h * p * found]

    solution = solve_ivp(
        slopes,
        (0.0, float(grid.max())),
        floats([0, 0, initial_faults]),
        method="LSODA",
        dense_output=True,
        rtol=1e-10,
        atol=1e-10,
        # A rate that switches on for a short while must not be stepped over.
        max_step=float(grid.max()) / 500,
    )
    if not solution.success or solution.sol is None or not np.isfinite(solution.y).all():
        raise DataError("The equations could not be solved. Check that every rate stays finite.")
    return DebuggingPaths(grid, *solution.sol(grid))
