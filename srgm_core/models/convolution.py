"""Of the faults introduced by time t, the share not found yet.

That is the integral of e^(-b (t - s)) dF(s) from 0 to t, for F(s) = 1 - exp(-alpha s^d). On each
cell of a geometric grid F is taken as a parabola and integrated exactly against the exponential,
so a large b or the singular density at 0 costs no accuracy.
"""

import numpy as np

from srgm_core.arrays import Floats, Value
from srgm_core.models.maths import mean_decay

# Cell widths on a log scale. Screening many candidates needs less precision than reporting one.
_STEP_FOR_MANY = 0.1
_STEP_FOR_ONE = 0.004
_LARGEST_EXPONENT = 600.0


def undetected_share(t: Value, b: Value, alpha: Value, d: Value) -> Value:
    """`t` is a vector; the parameters are numbers or columns."""
    many = max(np.size(b), np.size(alpha), np.size(d)) > 1
    grid = _grid(np.ravel(t), _STEP_FOR_MANY if many else _STEP_FOR_ONE)
    log_ends, log_middles = np.log(grid[1:]), np.log((grid[1:] + grid[:-1]) / 2)
    hazard_at_end, hazard_at_middle = alpha * np.exp(d * log_ends), alpha * np.exp(d * log_middles)
    hazard_at_start = np.concatenate(
        [np.zeros_like(hazard_at_end[..., :1]), hazard_at_end[..., :-1]], axis=-1
    )
    surviving = np.exp(-hazard_at_start)
    mass = -surviving * np.expm1(hazard_at_start - hazard_at_end)
    first_half = -surviving * np.expm1(hazard_at_start - hazard_at_middle)
    z = b * np.diff(grid)
    level = mean_decay(z)
    tilt = np.where(z < 1e-3, z * (1 / 12 - z / 24), (1 - level) / z - level / 2)
    arrivals = np.maximum(mass * level + 4 * (mass - 2 * first_half) * tilt, 0)
    exponent = b * grid[1:]
    if exponent.max() < _LARGEST_EXPONENT:
        growth = np.exp(exponent)
        waiting = np.cumsum(arrivals * growth, axis=-1) / growth
    else:
        waiting = np.exp(np.logaddexp.accumulate(np.log(arrivals) + exponent, axis=-1) - exponent)
    return np.where(t > 0, waiting[..., np.maximum(np.searchsorted(grid, t) - 1, 0)], 0.0)


def _grid(t: Floats, step: float) -> Floats:
    """Zero, every time asked for, and extra nodes wherever those lie too far apart."""
    asked = np.unique(t[t > 0]) if (t > 0).any() else np.ones(1)
    logs = np.log(asked)
    start = min(logs[0] - (3 if step == _STEP_FOR_MANY else 14), logs[-1] - 9)
    # Cells far below the last time are so short that they can be wider on a log scale.
    turn = max(start, logs[-1] - 4) if step == _STEP_FOR_MANY else start
    nodes = np.concatenate([np.arange(start, turn, 3 * step), np.arange(turn, logs[-1], step)])
    is_needed = np.diff(logs, prepend=-np.inf)[np.searchsorted(logs, nodes)] > step
    return np.unique(np.concatenate([[0.0], asked, np.exp(nodes[is_needed])]))
