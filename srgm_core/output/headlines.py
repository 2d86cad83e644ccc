"""The few numbers that open a page or the report, in words and with their ranges."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from srgm_core import phrasing
from srgm_core.analysis import Analysis
from srgm_core.data.series import Series
from srgm_core.estimation.effort import EffortFit
from srgm_core.estimation.result import Fit, Interval
from srgm_core.evaluation.rare import RareFit, constant_rate_mtbf
from srgm_core.evaluation.sensitivity import OUTCOMES
from srgm_core.phrasing import between, faults, number
from srgm_core.planning.release import SAFE_CHANCE

UNTOLD = "Cannot be told yet"


@dataclass(frozen=True)
class Headline:
    label: str
    value: str
    detail: str = ""
    meaning: str = ""


def range_of(interval: Interval | None, spell: Callable[[float], str] = number) -> str:
    return f"95%: {between(spell(interval.lower), spell(interval.upper))}" if interval else ""


def overview(analysis: Analysis) -> list[Headline]:
    view, series, account = analysis.overview, analysis.series, analysis.selected.account
    ahead, left, record = view.forecast, view.remaining, view.track_record
    still_open = account.still_open if account and not analysis.selection.points else None
    return [
        Headline(
            "Found in this range" if analysis.selection.points else "Found so far",
            f"{series.failures:,}",
            f"in {series.axis.duration(series.end_time)}"
            if still_open is None
            else f"{still_open:,} still open",
        ),
        Headline(
            f"Next {series.axis.duration(view.horizon)}",
            f"{ahead.median:,}",
            range_of(Interval(ahead.median, ahead.lower, ahead.upper), faults),
            "New finds expected if testing goes on as it has. The truth should fall in the "
            "range 19 times in 20.",
        ),
        Headline(
            "Still to find",
            faults(left.estimate) if left else UNTOLD,
            range_of(left, faults),
            "Faults that testing like this would find if it never stopped. Faults that these "
            "tests cannot reach are not included.",
        ),
        Headline(
            "Trend",
            view.trend.direction.capitalize(),
            "in the second half" if view.trend.is_recent else "over the data analysed",
            (
                "By the Laplace test, which asks whether finds crowd early or late. The Data "
                "page has its chart."
            ),
        ),
        Headline(
            "Track record",
            f"{sum(past.held for past in record)} of {len(record)}" if record else "None yet",
            "past forecasts held" if record else "too short a history",
            "The same forecast was made at earlier points of this history, from the data up to "
            "each, and checked against what came next.",
        ),
    ]


def release(analysis: Analysis) -> list[Headline]:
    plan, deadline = analysis.release, analysis.deadline
    safe = plan.wait_for(SAFE_CHANCE)
    return [
        Headline(
            "Target met",
            sentence_case(plan.when(plan.wait.estimate)) if plan.wait else "May never be",
            f"95%: {plan.range_text}" if plan.wait else "",
            "The even-odds date: the target is as likely to be met before it as after.",
        ),
        Headline(
            "Safe date",
            sentence_case(plan.when(safe)) if plan.wait and safe < math.inf else UNTOLD,
            f"{SAFE_CHANCE:.0%} chance of being on target",
        ),
        Headline(
            f"Chance by {plan.when(deadline)}",
            sentence_case(phrasing.chance(plan.chance_within(deadline)))
            if plan.has_growth or plan.wait
            else UNTOLD,
            "that the target is met and stays met",
        ),
    ]


def cost(analysis: Analysis) -> list[Headline]:
    curve, plan = analysis.cost_curve, analysis.release
    on_target = curve.cheapest_on_target
    return [
        Headline(
            "Cheapest release",
            "Keep testing"
            if curve.never_pays_to_stop
            else sentence_case(plan.when(curve.cheapest[0])),
            "at these costs it never pays to stop"
            if curve.never_pays_to_stop
            else f"costs {number(curve.cheapest[1])}",
        ),
        Headline(
            "Cheapest that meets the target",
            sentence_case(plan.when(on_target[0])) if on_target else "None",
            f"costs {number(on_target[1])}"
            if on_target
            else "the target is not met in the product's life",
        ),
    ]


def fit(fitted: Fit) -> list[Headline]:
    end, unit, ceiling = fitted.data.end_time, fitted.data.axis.unit, fitted.fault_ceiling
    total = fitted.interval(lambda curve: curve.total, ceiling) if fitted.total_faults else None
    if total:
        # The curve's ceiling may lie below the count so far, but the product's faults cannot.
        fewest = max(total.lower, min(fitted.data.failures, total.estimate))
        total = Interval(total.estimate, fewest, total.upper)
    left = fitted.interval(lambda curve: curve.remaining([end])) if total else None
    if left and total and total.upper == math.inf:
        left = Interval(left.estimate, left.lower, math.inf)
    rate = fitted.interval(lambda curve: curve.intensity([end])) if fitted.mtbf else None
    gap = rate and Interval(
        1 / rate.estimate, 1 / rate.upper, 1 / rate.lower if rate.lower > 1e-6 / end else math.inf
    )
    no_total = (
        "this model never levels off"
        if fitted.choice.model.total is None
        else "no sign of levelling off yet"
    )
    has_gap = _has_credible_gap(fitted)
    return [
        Headline(
            "Total faults",
            _or_untold(fitted.total_faults),
            range_of(total, faults) if fitted.total_faults else no_total,
        ),
        Headline(
            "Faults remaining",
            _or_untold(fitted.remaining_faults),
            range_of(left, faults) if fitted.total_faults else no_total,
        ),
        Headline(
            f"{fitted.data.noun.capitalize()}s per {unit} now",
            number(1 / fitted.mtbf) if has_gap and fitted.mtbf else "About 0",
            range_of(rate, lambda value: number(value if value > 1e-6 / end else 0)),
            "The failure intensity at the end of the data that was fitted.",
        ),
        Headline(
            f"{sentence_case(unit)}s between failures",
            number(fitted.mtbf) if has_gap else UNTOLD,
            range_of(gap) if has_gap else "the curve is flat or falling",
            "The mean time between failures (MTBF) at that intensity.",
        ),
    ]


def rare(fitted: RareFit, unit: str) -> list[Headline]:
    mean = fitted.mean
    shown = number(mean.estimate), range_of(mean)
    if mean.estimate == math.inf:
        shown = "Infinite", "use the median"
    elif mean.estimate > 10 * fitted.median.estimate:
        shown = UNTOLD, f"{number(mean.estimate)} by the formula, but the shape is too near 1"
    unbiased = f"unbiased {number(fitted.unbiased_shape, 4)}; " if fitted.unbiased_shape else ""
    return [
        Headline(
            f"Median {unit}s to failure",
            number(fitted.median.estimate),
            range_of(fitted.median),
            "Half of all failures come sooner than this, and half later.",
        ),
        Headline(
            f"Mean {unit}s to failure",
            *shown,
            "With a shape of 1 or less, very long waits are common enough to make the mean "
            "infinite. That is a property of the curve, not a promise.",
        ),
        Headline("Shape", number(fitted.shape, 4), f"{unbiased}scale {number(fitted.scale, 4)}"),
        Headline(
            "Does the model fit?",
            "Plausibly" if fitted.is_plausible else "No",
            f"correlation {fitted.correlation:.3f}, needs {fitted.simulated_critical:.3f}",
            "The straightness of the probability plot, against a simulated critical value.",
        ),
    ]


def cross_checks(analysis: Analysis) -> list[Headline]:
    """Two other views of the mean time between failures."""
    series, unit = analysis.series, analysis.series.axis.unit
    steady, growth = constant_rate_mtbf(series), analysis.fitter.fit("goel-okumoto")
    values = [
        f"{n} {number(v, 4)}" for n, v in growth.parameters.items() if n not in growth.undetermined
    ]
    return [
        Headline(
            f"{sentence_case(unit)}s between failures, at a constant rate",
            number(steady.estimate) if series.failures else f"At least {number(steady.lower)}",
            range_of(steady) if series.failures else "with 95% confidence",
            "Time observed over failures seen, with chi-square bounds. It assumes no growth.",
        ),
        Headline(
            f"{sentence_case(unit)}s between failures now, by Goel-Okumoto",
            number(growth.mtbf) if _has_credible_gap(growth) else UNTOLD,
            ", ".join(values) or growth.message,
            "What the simplest growth model makes of the same failures.",
        ),
    ]


def moved(now: dict[str, float | None], at_fit: dict[str, float | None]) -> list[Headline]:
    """The outcomes of a curve moved by hand."""
    meanings = {
        "remaining": "",
        "sse": "Lower is a closer fit.",
        "log_likelihood": "Higher is a closer fit.",
    }
    return [
        Headline(OUTCOMES[key], number(now[key], 4), f"fitted: {number(at_fit[key], 4)}", meaning)
        for key, meaning in meanings.items()
    ]


def effort(best: EffortFit, data: Series) -> list[Headline]:
    spent, peak = best.recorded.cumulative[-1], best.peak
    return [
        Headline("Best curve", best.definition.name, "the least mean squared error"),
        Headline(
            "Total effort in the end",
            number(best.total) if best.total else UNTOLD,
            f"{number(spent)} spent so far",
        ),
        Headline(
            "Peak spending",
            sentence_case(data.axis.label(peak[0])) if peak else UNTOLD,
            f"{number(peak[1])} per {data.axis.unit}" if peak else "no sign of tailing off yet",
        ),
        Headline("Set-up effort", number(best.setup), "W(0), spent before the start"),
    ]


def _has_credible_gap(fitted: Fit) -> bool:
    return fitted.mtbf is not None and fitted.mtbf < 1e3 * fitted.data.end_time


def _or_untold(count: float | None) -> str:
    return UNTOLD if count is None else faults(count)


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]
