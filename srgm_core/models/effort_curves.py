"""Curves for cumulative testing effort W(t). Their `intensity` is the spending rate w(t)."""

import math
from functools import partial

import numpy as np

from srgm_core.arrays import Value
from srgm_core.models.maths import rise
from srgm_core.models.model import Model
from srgm_core.models.parameter import (
    HAZARD,
    RATE,
    Domain,
    Parameter,
    Placement,
    amount,
    per,
    rate,
)

_curve = partial(Model, family="Effort", source="The testing-effort paper", total=lambda W, **_: W)
_TOTAL = amount("W", "effort spent in the end")
_PACE = rate("alpha", "how fast spending builds up and tails off", Domain(1e-6, 300.0, (0.1, 30.0)))
_EXPONENT = Domain(0.05, 30.0, (0.3, 6.0))
_DELTA = Parameter("delta", "above 1 spending rises before it falls", _EXPONENT)
_THETA = Parameter("theta", "larger values delay the start", Domain(0.02, 1e3, (0.1, 8.0)))
_BETA_MEANING = "how soon the effort is spent"
_BETA = Parameter("beta", _BETA_MEANING, HAZARD, per(lambda span, delta: span**-delta))
_START = "larger values put less effort before the start"


def _logistic(t: Value, W: Value, A: Value, alpha: Value, k: Value = 1.0) -> Value:
    return W * np.exp(-np.log1p(A * np.exp(-alpha * k * t)) / k)


def _logistic_rate(t: Value, W: Value, A: Value, alpha: Value, k: Value = 1.0) -> Value:
    unspent = A * np.exp(-alpha * k * t)
    return _logistic(t, W, A, alpha, k) * alpha * unspent / (1 + unspent)


def _weibull(t: Value, W: Value, beta: Value, delta: Value = 1.0, theta: Value = 1.0) -> Value:
    return W * rise(beta * t**delta) ** theta


def _weibull_rate(t: Value, W: Value, beta: Value, delta: Value = 1.0, theta: Value = 1.0) -> Value:
    t = np.maximum(t, 1e-9 * np.max(t) + 1e-30)
    hazard = beta * t**delta
    return W * theta * rise(hazard) ** (theta - 1) * np.exp(-hazard) * delta * hazard / t


LOGISTIC = _curve(
    id="logistic",
    name="Logistic",
    assumes="Spending rises and falls symmetrically, after some set-up effort.",
    latex=r"\frac{W}{1 + A e^{-\alpha t}}",
    parameters=(_TOTAL, Parameter("A", _START, Domain(1e-6, 1e30, (0.5, 1e4))), _PACE),
    mean=_logistic,
    intensity=_logistic_rate,
)

GENERALIZED_LOGISTIC = _curve(
    id="generalized-logistic",
    name="Generalized logistic",
    assumes="Logistic, but the rise and the fall can differ in pace.",
    latex=r"W\,(1 + A e^{-\alpha k t})^{-1/k}",
    parameters=(
        _TOTAL,
        Parameter("A", _START, Domain(1e-6, 1e30, (0.5, 1e4)), per(lambda span, k: k)),
        Parameter("alpha", _PACE.meaning, _PACE.domain, per(lambda span, k: 1 / (span * k))),
        Parameter(
            "k", "1 is logistic; near 0 it is Gompertz", Domain(1e-6, 50.0, (1e-6, 5.0), 0.3)
        ),
    ),
    mean=_logistic,
    intensity=_logistic_rate,
    contains={LOGISTIC: lambda **fitted: {**fitted, "k": 1.0}},
    note="The paper's equation 8 is this curve with W rescaled. It contains the logistic curve, "
    "so it cannot fit worse, although the paper prints a worse fit.",
)

EXPONENTIAL = _curve(
    id="exponential",
    name="Exponential",
    assumes="Spending is highest at the start and falls steadily.",
    latex=r"W\,(1 - e^{-\beta t})",
    parameters=(_TOTAL, rate("beta", _BETA_MEANING)),
    mean=_weibull,
    intensity=_weibull_rate,
)

RAYLEIGH = _curve(
    id="rayleigh",
    name="Rayleigh",
    assumes="Spending climbs from zero to a peak and then tails off.",
    latex=r"W\,(1 - e^{-\beta t^2 / 2})",
    parameters=(_TOTAL, Parameter("beta", _BETA_MEANING, HAZARD, per(lambda span: 2 / span**2))),
    mean=lambda t, W, beta: _weibull(t, W, beta / 2, 2.0),
    intensity=lambda t, W, beta: _weibull_rate(t, W, beta / 2, 2.0),
)

WEIBULL = _curve(
    id="weibull",
    name="Weibull",
    assumes="One peak, anywhere from the start on.",
    latex=r"W\,(1 - e^{-\beta t^\delta})",
    parameters=(_TOTAL, _BETA, _DELTA),
    mean=_weibull,
    intensity=_weibull_rate,
    contains={
        EXPONENTIAL: lambda W, beta: {"W": W, "beta": beta, "delta": 1.0},
        RAYLEIGH: lambda W, beta: {"W": W, "beta": beta / 2, "delta": 2.0},
    },
)

GENERALIZED_EXPONENTIAL = _curve(
    id="generalized-exponential",
    name="Generalized exponential",
    assumes="Exponential, with a delayed start.",
    latex=r"W\,(1 - e^{-\beta t})^\theta",
    parameters=(*EXPONENTIAL.parameters, _THETA),
    mean=_weibull,
    intensity=_weibull_rate,
    contains={EXPONENTIAL: lambda **fitted: {**fitted, "theta": 1.0}},
)

BURR_X = _curve(
    id="burr-x",
    name="Burr type X",
    assumes="Rayleigh, with an earlier or later start.",
    latex=r"W\,(1 - e^{-\beta t^2})^\theta",
    parameters=(
        _TOTAL,
        Parameter("beta", _BETA_MEANING, HAZARD, per(lambda span: span**-2)),
        _THETA,
    ),
    mean=partial(_weibull, delta=2.0),
    intensity=partial(_weibull_rate, delta=2.0),
    contains={RAYLEIGH: lambda W, beta: {"W": W, "beta": beta / 2, "theta": 1.0}},
)

EXPONENTIATED_WEIBULL = _curve(
    id="exponentiated-weibull",
    name="Exponentiated Weibull",
    assumes="Weibull, with a second shape for the start.",
    latex=r"W\,(1 - e^{-\beta t^\delta})^\theta",
    parameters=(*WEIBULL.parameters, _THETA),
    mean=_weibull,
    intensity=_weibull_rate,
    contains={
        WEIBULL: lambda **fitted: {**fitted, "theta": 1.0},
        GENERALIZED_EXPONENTIAL: lambda **fitted: {**fitted, "delta": 1.0},
        BURR_X: lambda **fitted: {**fitted, "delta": 2.0},
    },
)


def _log_logistic_rate(t: Value, W: Value, theta: Value, delta: Value) -> Value:
    t = np.maximum(t, 1e-9 * np.max(t) + 1e-30)
    odds = (theta * t) ** delta
    return W * delta / t / (odds + 2 + 1 / odds)


LOG_LOGISTIC = _curve(
    id="log-logistic",
    name="Log-logistic",
    assumes="One peak and a long tail.",
    latex=r"W\,\frac{(\theta t)^\delta}{1 + (\theta t)^\delta}",
    parameters=(
        _TOTAL,
        Parameter(
            "theta",
            "1 over the time at which half is spent",
            HAZARD,
            Placement(
                lambda x, span, delta: x ** (1 / delta) / span,
                lambda value, span, delta: (value * span) ** delta,
                ("delta",),
            ),
        ),
        _DELTA,
    ),
    mean=lambda t, W, theta, delta: W / (1 + (theta * t) ** -delta),
    intensity=_log_logistic_rate,
)

DEFORMABLE_LOGISTIC = _curve(
    id="deformable-logistic",
    name="Deformable logistic",
    assumes="Logistic, with the set-up effort free to be anything from zero up.",
    latex=r"W\,\frac{1 - v e^{-\alpha t}}{1 + u e^{-\alpha t}}",
    parameters=(
        _TOTAL,
        rate("alpha", _PACE.meaning, Domain(RATE.low, 300.0, (RATE.low, 30.0), RATE.knee)),
        Parameter("u", "larger values delay the peak", Domain(0.0, 1e30, (0.0, 1e3), 0.5)),
        Parameter(
            "v",
            "1 means no set-up effort; lower values mean more",
            Domain(0.0, 1e6, (0.0, 3.0), 0.1),
            Placement(
                lambda x, span, alpha: 1 - x * rise(alpha * span),
                lambda value, span, alpha: (1 - value) / rise(alpha * span),
                ("alpha",),
            ),
            allowed=(-math.inf, 1.0),
        ),
    ),
    mean=lambda t, W, alpha, u, v: W * (1 - v + v * rise(alpha * t)) / (1 + u * np.exp(-alpha * t)),
    intensity=lambda t, W, alpha, u, v: (
        W * alpha * (u + v) * np.exp(-alpha * t) / (1 + u * np.exp(-alpha * t)) ** 2
    ),
    contains={
        EXPONENTIAL: lambda W, beta: {"W": W, "alpha": beta, "u": 0.0, "v": 1.0},
        LOGISTIC: lambda W, A, alpha: {"W": W, "alpha": alpha, "u": A, "v": 0.0},
    },
)

CURVES = (
    LOGISTIC,
    GENERALIZED_LOGISTIC,
    EXPONENTIAL,
    RAYLEIGH,
    WEIBULL,
    EXPONENTIATED_WEIBULL,
    LOG_LOGISTIC,
    DEFORMABLE_LOGISTIC,
    GENERALIZED_EXPONENTIAL,
    BURR_X,
)
