"""Fixes introduce faults at a Weibull rate: the exact model, and the series the paper prints."""

import numpy as np

from srgm_core.arrays import Value
from srgm_core.models.classic import DELAYED_S, GOEL_OKUMOTO
from srgm_core.models.convolution import undetected_share
from srgm_core.models.imperfect import FAMILY, FAULTS_AT_START, INTRODUCED_MEANING, YAMADA_2
from srgm_core.models.maths import rise
from srgm_core.models.model import Model
from srgm_core.models.parameter import DETECTION_RATE, HAZARD, Domain, Parameter, amount, per

_SERIES_TERMS = 6
_PARAMETERS = (
    amount("a", INTRODUCED_MEANING, per(lambda span, alpha, d: 1 / rise(alpha * span**d))),
    DETECTION_RATE,
    Parameter(
        "alpha",
        "how soon the new faults arrive",
        Domain(HAZARD.low, 1e25, (HAZARD.low, 1e6), HAZARD.knee),
        per(lambda span, d: span**-d),
    ),
    # Unbounded, d lets a spike at one failure time raise the likelihood without end.
    Parameter(
        "d",
        "above 1 new faults come in a wave; below 1 they taper",
        Domain(0.05, 10.0, (0.4, 10.0)),
    ),
    FAULTS_AT_START,
)


def _content(t: Value, a: Value, alpha: Value, d: Value, c: Value, **_: Value) -> Value:
    return c + a * rise(alpha * t**d)


def _exact_mean(t: Value, a: Value, b: Value, alpha: Value, d: Value, c: Value) -> Value:
    found = np.maximum(rise(alpha * t**d) - undetected_share(t, b, alpha, d), 0)
    return c * rise(b * t) + a * found


def _without_new_faults(a: Value, b: Value) -> dict[str, Value]:
    return {"a": 0.0, "b": b, "alpha": b, "d": 1.0, "c": a}


EXACT = Model(
    id="weibull-introduction",
    name="Weibull fault introduction",
    family=FAMILY,
    assumes="Fixes add a limited number of faults, at a rate that can rise and then fall.",
    source="The fault-introduction paper, solved exactly",
    latex=r"c\,(1 - e^{-bt}) + ab \int_0^t (1 - e^{-\alpha s^d})\,e^{-b(t - s)}\,ds",
    parameters=_PARAMETERS,
    mean=_exact_mean,
    intensity=lambda t, a, b, alpha, d, c: (
        b * (c * np.exp(-b * t) + a * undetected_share(t, b, alpha, d))
    ),
    total=lambda a, c, **_: a + c,
    content=_content,
    contains={
        GOEL_OKUMOTO: _without_new_faults,
        DELAYED_S: lambda a, b: {"a": a, "b": b, "alpha": b, "d": 1.0, "c": 0.0},
        YAMADA_2: lambda a, b, alpha: {
            "a": a * alpha / (b * 1e-8),
            "b": b,
            "alpha": b * 1e-8,
            "d": 1.0,
            "c": a,
        },
    },
    note="At d = 1 it is Pham-Zhang without learning. The exponent d is kept from 0.05 to 10.",
)


def _polynomial(x: Value, coefficients: list[Value]) -> Value:
    result = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        result = result * x + coefficient
    return result


def _series_mean(t: Value, a: Value, b: Value, alpha: Value, d: Value, c: Value) -> Value:
    hazard, x = alpha * t**d, b * t
    series = _polynomial(x, [d / (d + i) for i in range(_SERIES_TERMS)])
    return a * (rise(hazard) - hazard * np.exp(-x) * series) + c * rise(x)


def _series_intensity(t: Value, a: Value, b: Value, alpha: Value, d: Value, c: Value) -> Value:
    x = b * t
    series = _polynomial(x, [1 / (d + i) for i in range(_SERIES_TERMS)])
    change = x * series - _polynomial(x, [1.0] * _SERIES_TERMS)
    introduced = alpha * d * t ** (d - 1) * (np.exp(-alpha * t**d) + np.exp(-x) * change)
    return a * introduced + c * b * np.exp(-x)


SERIES = Model(
    id="weibull-introduction-series",
    name="Weibull fault introduction (series)",
    family=FAMILY,
    assumes="The same story, in the six-term series that the paper uses for its tables.",
    source="The fault-introduction paper, as printed",
    latex=r"a\,(1 - e^{-\alpha t^d}) - a \alpha d\,e^{-bt} \sum_{i=0}^{5} \frac{b^i t^{d+i}}{d + i}"
    r" + c\,(1 - e^{-bt})",
    parameters=_PARAMETERS,
    mean=_series_mean,
    intensity=_series_intensity,
    total=EXACT.total,
    content=_content,
    contains={GOEL_OKUMOTO: _without_new_faults},
    may_fall=True,
    note="The series drops a factor from the integral, so it is a different curve from the exact "
    "model and can turn downward. The paper's AICs of 76.1, 116.9 and 145.3 are 90.6, 124.6 and "
    "152.5 at its own parameters.",
)

MODELS = (EXACT, SERIES)
