"""A parameter: its meaning, the values it may take, and how the fitter looks for it.

The fitter works on a number free of the time unit, such as "b times the length of the series".
A `Domain` bounds that number, and a `Placement` turns it into the published parameter.
"""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from srgm_core.arrays import Value


@dataclass(frozen=True)
class Domain:
    """The search is linear within `knee` of zero and logarithmic beyond it.

    A limit such as "no growth" is then an ordinary edge, which the fitter reaches in a step or
    two, instead of a plateau that it must cross. Starting points are spread over `typical`.
    """

    low: float
    high: float
    typical: tuple[float, float]
    knee: float = 1e-9


@dataclass(frozen=True)
class Placement:
    """`forward(x, span, **others)` gives the parameter, and `backward` undoes it."""

    forward: Callable[..., Value]
    backward: Callable[..., Value]
    needs: tuple[str, ...] = ()


def per(unit: Callable[..., Value]) -> Placement:
    """A parameter measured in `unit(span, **others)`, where the others are named by `unit`."""
    return Placement(
        lambda x, span, **others: x * unit(span, **others),
        lambda value, span, **others: value / unit(span, **others),
        tuple(inspect.signature(unit).parameters)[1:],
    )


AS_IT_IS = Placement(lambda x, span: x, lambda value, span: value)
PER_TIME = Placement(lambda x, span: x / span, lambda value, span: value * span)

AMOUNT = Domain(0.0, 1e12, (0.01, 100.0), knee=0.01)
RATE = Domain(1e-7, 1e4, (1e-7, 100.0), knee=0.3)
RATE_FROM_ZERO = Domain(0.0, 1e9, (0.0, 100.0), knee=0.1)
# The cumulative hazard at the end of the series: near zero, few of the faults are found yet.
HAZARD = Domain(1e-8, 1e40, (1e-8, 1e3), knee=0.3)
INFLECTION = Domain(0.0, 1e40, (0.0, 1e5), knee=0.5)
EXPONENT = Domain(0.05, 50.0, (0.25, 6.0))


@dataclass(frozen=True)
class Parameter:
    name: str
    meaning: str
    domain: Domain
    placement: Placement = AS_IT_IS
    # The curve is proportional to its amounts taken together, so their size needs no search.
    is_amount: bool = False
    # The likelihood has a kink or a jump at every observation along such a parameter.
    is_breakpoint: bool = False
    allowed: tuple[float, float] = (0.0, math.inf)

    @cached_property
    def edges(self) -> tuple[float, float, float, float]:
        """Low, high and the typical range, as search coordinates."""
        domain = self.domain
        low, high, first, last = (
            math.asinh(x / domain.knee) for x in (domain.low, domain.high, *domain.typical)
        )
        return low, high, first, last


def amount(name: str, meaning: str, placement: Placement = AS_IT_IS) -> Parameter:
    return Parameter(name, meaning, AMOUNT, placement, is_amount=True)


def rate(name: str, meaning: str, domain: Domain = RATE) -> Parameter:
    return Parameter(name, meaning, domain, PER_TIME)


TOTAL_FAULTS = amount("a", "faults that testing would find in the end")
INITIAL_FAULTS = amount("a", "faults present at the start")
DETECTION_RATE = rate("b", "how fast each remaining fault is found, per unit of time")
LEARNING = Parameter("beta", "slow start while testers learn; 0 means none", INFLECTION)
