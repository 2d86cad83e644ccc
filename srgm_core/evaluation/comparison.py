"""Several models on one series: a ranking, and what it amounts to."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from srgm_core import phrasing
from srgm_core.data.series import Series
from srgm_core.estimation.fitting import Fitter
from srgm_core.estimation.result import Fit, Method
from srgm_core.estimation.status import Status
from srgm_core.evaluation.holdout import (
    Progress,
    fit_criteria,
    holdout_criteria,
    no_progress,
    training_part,
)

# The usual rules of thumb for a difference in AIC.
_TIED, DECISIVE = 2.0, 10.0
_SAME_CURVE = 2e-4


@dataclass(frozen=True)
class Entry:
    fit: Fit
    criteria: dict[str, float | None]
    holdout: dict[str, float | None]
    same_curve_as: Fit | None
    falls: bool

    @property
    def remark(self) -> str:
        """Whatever the reader must know beyond the figures."""
        message = "" if self.fit.status is Status.CONVERGED else self.fit.message
        falls = " Its curve falls after the data, so it forecasts nothing there." * self.falls
        return f"{self.fit.name}: {message}{falls}" if message or falls else ""


@dataclass(frozen=True)
class Comparison:
    """Entries from best to worst: by AIC for maximum likelihood, by MSE for least squares."""

    data: Series
    method: Method
    first: int | None
    entries: list[Entry]

    @property
    def fitted(self) -> list[Fit]:
        return [entry.fit for entry in self.entries if entry.fit.has_curve]

    @property
    def verdict(self) -> str:
        distinct = [e.fit for e in self.entries if e.fit.has_curve and not e.same_curve_as]
        if not distinct:
            reason = f" {self.entries[0].fit.message}" if self.entries else ""
            return f"No model could be fitted.{reason}"
        if len(distinct) == 1:
            return f"{distinct[0].name} is the only distinct curve here. Add models to compare."
        lead = self._lead_by_aic if self.method == "mle" else self._lead_by_mse
        return " ".join(filter(None, [lead(distinct[0], distinct[1]), self._holdout_verdict()]))

    @staticmethod
    def _lead_by_aic(best: Fit, second: Fit) -> str:
        lead = _rank_key(second)[0] - _rank_key(best)[0]
        strength = (
            "too little to tell them apart"
            if lead < _TIED
            else ("a moderate lead" if lead < DECISIVE else "a clear lead")
        )
        return f"{best.name} fits best, {lead:,.1f} AIC points ahead of {second.name}: {strength}."

    @staticmethod
    def _lead_by_mse(best: Fit, second: Fit) -> str:
        saving = 1 - (best.mse or 0) / second.mse if second.mse else 0.0
        return (
            f"{best.name} fits best, with a mean squared error {saving:.0%} below that of "
            f"{second.name}. Extra parameters always help on this measure."
        )

    def _holdout_verdict(self) -> str:
        scored = [(e.holdout["mae"], e) for e in self.entries if e.holdout.get("mae") is not None]
        if not scored:
            return ""
        error, entry = min(scored, key=lambda pair: round(pair[1].holdout["sse"] or 0, 4))
        return (
            f"On the held-out data {entry.fit.name} predicts best, off by "
            f"{phrasing.faults(error)} {self.data.noun}s on average."
        )

    @property
    def twins(self) -> list[str]:
        return [
            f"{entry.fit.name} gives the same curve as {entry.same_curve_as.name}."
            for entry in self.entries
            if entry.same_curve_as
        ]


def _rank_key(fit: Fit) -> tuple[float, int]:
    score = fit.aic if fit.method == "mle" else fit.mse
    return (math.inf if score is None else float(f"{score:.7g}")), fit.parameter_count


def fitter_on(data: Series, first: int | None) -> Fitter:
    return Fitter(data if first is None else training_part(data, first))


def compare(
    data: Series,
    models: Iterable[str],
    method: Method = "mle",
    *,
    first: int | None = None,
    pins: Mapping[str, Mapping[str, float]] | None = None,
    progress: Progress = no_progress,
    fitter: Fitter | None = None,
) -> Comparison:
    """With `first`, fit on that many points and test on the rest.

    A `fitter` kept from `fitter_on(data, first)` saves the searches that it has done already.
    """
    fitter = fitter or fitter_on(data, first)
    ids, fits = [*dict.fromkeys(models)], []
    for done, model in enumerate(ids, start=1):
        fits.append(fitter.fit(model, method, (pins or {}).get(model)))
        progress(done / len(ids))
    entries: list[Entry] = []
    for fit in sorted(fits, key=_rank_key):
        twin = next((entry.fit for entry in entries if _same_curve(fit, entry.fit)), None)
        holdout = {} if first is None else holdout_criteria(fit, data)
        falls = fit.has_curve and fit.curve.falls_from(fit.data.end_time, 1.25 * data.end_time)
        entries.append(Entry(fit, fit_criteria(fit), holdout, twin, bool(falls)))
    return Comparison(data, method, first, entries)


def _same_curve(one: Fit, other: Fit) -> bool:
    if not (one.has_curve and other.has_curve):
        return False
    grid = np.linspace(0, 1.5 * one.data.end_time, 31)[1:]
    return bool(np.abs(one.mean(grid) - other.mean(grid)).max() < _SAME_CURVE * one.data.failures)
