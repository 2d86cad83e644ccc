"""What each parameter does when it moves and the others stay put."""

import math
from dataclasses import dataclass

import numpy as np

from srgm_core.arrays import finite_or_none
from srgm_core.data.series import Series, running_total
from srgm_core.estimation.fitting import Fitter, likelihood_of
from srgm_core.estimation.result import Fit
from srgm_core.estimation.status import LARGEST_CREDIBLE_MULTIPLE
from srgm_core.models.curve import EFFORT_PREFIX, Curve, FittedEffort
from srgm_core.models.parameter import AS_IT_IS, Parameter

FAMILY_CHANGES = (-0.3, -0.2, -0.1, 0.1, 0.2, 0.3)
OUTCOMES = {
    "remaining": "Faults remaining",
    "ahead": "New finds, if testing runs 25% longer",
    "sse": "Squared error (SSE)",
    "log_likelihood": "Log-likelihood",
}


@dataclass(frozen=True)
class Dial:
    """A parameter with a range that suits a slider, and the wider one that it may be typed in."""

    name: str
    meaning: str
    value: float
    low: float
    high: float
    allowed: tuple[float, float]


def tamed(fit: Fit) -> tuple[Fit, str]:
    """A fit to start the sliders from, and what to say about it.

    A fault count that has run off to billions is no place to explore from, so it is held at a
    size that can be grasped and the rest is refitted.
    """
    if not fit.diagnosis.ran_away:
        return fit, f"{fit.message} Not every slider starts from an estimate." * bool(
            fit.undetermined
        )
    amounts = [
        p.name for p in fit.choice.model.parameters if p.is_amount and p.name not in fit.pinned
    ]
    name, size = max(amounts, key=fit.parameters.__getitem__), float(f"{5 * fit.data.failures:.1g}")
    held = Fitter(fit.data).fit(fit.model, fit.method, {**fit.pinned, name: size})
    if not held.has_curve:
        return fit, f"{fit.message} The sliders start from values that only draw the curve."
    return (
        held,
        (
            f"{fit.message} To give the sliders a start, {name} is set to {size:,.0f}: an "
            "assumption, not an estimate."
        ),
    )


def dials(fit: Fit) -> list[Dial]:
    curve = fit.curve
    span = float(curve.clock.reading(np.array([fit.data.end_time]))[0]) if curve.clock else None
    found = [
        _dial(p, "", curve, span or fit.data.end_time, fit.data.failures)
        for p in curve.model.parameters
    ]
    if isinstance(curve.clock, FittedEffort):
        effort, end = curve.clock.effort, fit.data.end_time
        spent = float(effort.mean(end))
        found += [_dial(p, EFFORT_PREFIX, effort, end, spent) for p in effort.model.parameters]
    return found


def _dial(parameter: Parameter, prefix: str, curve: Curve, span: float, total: float) -> Dial:
    value = curve.parameters[parameter.name]
    reach = abs(value)
    if reach == 0 or parameter.allowed[0] < 0:
        # Zero gives no sense of scale, so take one from the parameter's domain.
        others = {name: np.float64(curve.parameters[name]) for name in parameter.placement.needs}
        with np.errstate(all="ignore"):
            near, far = (parameter.placement.forward(x, span, **others) for x in (1.0, 2.0))
        natural = total / 2 if parameter.is_amount else float(abs(far - near))
        reach = max(reach, natural if 0 < natural < math.inf else 1.0)
    least, most = parameter.allowed
    low, high = max(value - reach, least), min(value + 2 * reach, most)
    if most - least <= 1:
        low, high = least, most
    elif parameter.placement is AS_IT_IS and not parameter.is_amount:
        low, high = max(low, parameter.domain.low), min(high, max(parameter.domain.high, value))
    return Dial(prefix + parameter.name, parameter.meaning, value, low, high, parameter.allowed)


def outcomes(data: Series, curve: Curve) -> dict[str, float | None]:
    """Each of `OUTCOMES` for any curve; None where it has no meaning."""
    times, observed = running_total(data)
    end, ceiling = data.end_time, LARGEST_CREDIBLE_MULTIPLE * data.failures
    with np.errstate(all="ignore"):
        sse = np.sum((curve.mean(times) - observed) ** 2)
        remaining = float(curve.remaining(end)) if curve.total <= ceiling else None
        ahead = curve.failures_after(end, np.array([1.25 * end]))[0]
    return {
        "remaining": finite_or_none(remaining),
        "ahead": None if curve.falls_from(end, 1.25 * end) else finite_or_none(ahead),
        "sse": finite_or_none(sse),
        "log_likelihood": likelihood_of(data, curve),
    }


def changed(fit: Fit, dial: Dial, share: float) -> Curve:
    """The fitted curve with one parameter changed by a share of itself, within what it may be."""
    return fit.curve.moved({dial.name: float(np.clip(dial.value * (1 + share), *dial.allowed))})


@dataclass(frozen=True)
class Swing:
    name: str
    when_lower: float
    when_higher: float


def tornado(fit: Fit, outcome: str, share: float = 0.3) -> list[Swing]:
    """The outcome with each parameter `share` lower and higher, the most influential first."""
    base, swings = outcomes(fit.data, fit.curve)[outcome], []
    for dial in dials(fit):
        lower, higher = (
            outcomes(fit.data, changed(fit, dial, s))[outcome] for s in (-share, share)
        )
        if base is not None:
            swings.append(
                Swing(
                    dial.name, base if lower is None else lower, base if higher is None else higher
                )
            )
    return sorted(
        swings,
        key=lambda s: -max(abs(s.when_lower - (base or 0)), abs(s.when_higher - (base or 0))),
    )
