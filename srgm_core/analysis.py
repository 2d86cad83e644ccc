"""Data plus choices. The pages, the report and the command all take their numbers from here."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, TypeVar

from srgm_core import phrasing
from srgm_core.choices import Choices
from srgm_core.data.axis import DAYS_IN, spell_day
from srgm_core.data.defect_log import DefectLog, Selection
from srgm_core.data.selection import Selected, restrict, select
from srgm_core.data.series import Counts, Series
from srgm_core.estimation.effort import has_effort
from srgm_core.estimation.fitting import Fitter
from srgm_core.estimation.result import Fit
from srgm_core.evaluation.comparison import Comparison, compare, fitter_on
from srgm_core.evaluation.holdout import Progress, no_progress
from srgm_core.evaluation.trend import Trend, trend
from srgm_core.models.catalogue import RECOMMENDED, resolve
from srgm_core.planning import cost
from srgm_core.planning.forecast import default_horizon
from srgm_core.planning.outlook import CalibratedOutlook, ModelOutlook, Outlook
from srgm_core.planning.overview import Overview
from srgm_core.planning.release import Release, default_target
from srgm_core.reading.result import Reading

_MOST_REMEMBERED = 64
T = TypeVar("T")


class Memory:
    """A bounded cache that lives and dies with one series."""

    def __init__(self) -> None:
        self._results: OrderedDict[str, Any] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str, compute: Callable[[], T]) -> T:
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
                return self._results[key]  # type: ignore[no-any-return]
        result = compute()
        with self._lock:
            self._results[key] = result
            if len(self._results) > _MOST_REMEMBERED:
                self._results.popitem(last=False)
        return result


@dataclass(frozen=True, eq=False)
class Analysis:
    reading: Reading
    selection: Selection
    selected: Selected
    series: Series
    choices: Choices
    # A second series for the Rare failures page to set beside this one.
    beside: "Analysis | None" = None
    _memory: Memory = field(default_factory=Memory, repr=False)

    @classmethod
    def of(
        cls, reading: Reading, selection: Selection | None = None, choices: Choices | None = None
    ) -> "Analysis":
        selection = selection or Selection()
        selected = select(reading.source, selection)
        series = restrict(selected.whole, selection)
        return cls(reading, selection, selected, series, choices or Choices())

    def choosing(self, **changes: Any) -> "Analysis":
        return replace(self, choices=replace(self.choices, **changes))

    def selecting(self, **changes: Any) -> "Analysis":
        """A new selection. Effort and a range are let go if the periods they belong to move."""
        source, old = self.reading.source, self.selected.whole
        untied = replace(replace(self.selection, **changes), points=None, effort=None)
        new = select(source, untied).whole
        is_same_unit = new.axis.unit == old.axis.unit or not isinstance(source, DefectLog)
        kept: dict[str, Any] = {}
        if is_same_unit and replace(new.axis, unit=old.axis.unit) == old.axis:
            effort, points = self.selection.effort, self.selection.points
            kept["effort"] = effort and (*effort, *[None] * len(new))[: len(new)]
            kept["points"] = points if len(new) == len(old) else None
        choices = self.choices.for_other_points()
        if not is_same_unit:
            factor = DAYS_IN[old.axis.unit] / DAYS_IN[new.axis.unit]
            choices = choices.in_other_units(factor, prices_time=not has_effort(old))
        selection = replace(untied, **kept | changes)
        return Analysis.of(self.reading, selection, choices).with_beside(self.beside)

    def with_beside(self, other: "Analysis | None") -> "Analysis":
        return replace(self, beside=other)

    def remember(self, key: object, compute: Callable[[], T]) -> T:
        """The `repr` of `key` must show every choice that the result depends on."""
        return self._memory.get(repr(key), compute)

    @property
    def name(self) -> str:
        return phrasing.listing(self.reading.names, 3) or "Untitled data"

    @property
    def description(self) -> str:
        """Which data and filters are in use, in one line."""
        series, selection, axis = self.series, self.selection, self.series.axis
        parts = [self.name, phrasing.plural(series.failures, series.noun)]
        if axis.origin:
            parts[-1] += f", {axis.label(0)} to {spell_day(axis.day(series.end_time))}"
            parts += [f"by {axis.unit}"] * isinstance(series, Counts)
        else:
            parts[-1] += f" in {axis.duration(series.end_time)}"
        filters = {"type": selection.types or (), **selection.filters}
        parts += [f"{name}: {phrasing.listing(v, 4)}" for name, v in filters.items() if v]
        if selection.dropped is not None:
            parts.append(f"dropped: {phrasing.listing(selection.dropped, 4) or 'nothing'}")
        if selection.points:
            noun = "periods" if isinstance(series, Counts) else "failures"
            parts.append(f"only {noun} {selection.points[0]:,} to {selection.points[1]:,}")
        return " · ".join(parts)

    @property
    def warnings(self) -> list[str]:
        return [*self.reading.skip_warnings, *self.reading.notes, *self.selected.notes]

    @property
    def trend(self) -> Trend:
        return self.remember("trend", lambda: trend(self.series))

    @property
    def horizon(self) -> float:
        return self.choices.horizon or default_horizon(self.series)

    @property
    def fitter(self) -> Fitter:
        return self._fitter_on(None)

    def _fitter_on(self, first: int | None) -> Fitter:
        return self.remember(["fitter", first], lambda: fitter_on(self.series, first))

    @property
    def most_likely(self) -> Fit:
        """The best of the recommended models by AIC."""

        def compute() -> Fit:
            fits = [self.fitter.fit(model) for model in RECOMMENDED]
            return min(fits, key=lambda fit: math.inf if fit.aic is None else round(fit.aic, 4))

        return self.remember("most likely", compute)

    def can_run(self, model: str) -> bool:
        return has_effort(self.series) or not resolve(model).effort

    @property
    def model(self) -> str:
        """The model that the user chose, if it can run on this data."""
        chosen = self.choices.model
        return chosen if chosen and self.can_run(chosen) else self.most_likely.model

    def fit(self, model: str, first: int | None = None) -> Fit:
        method, pins = self.choices.method, self.choices.pins.get(model)
        return self.remember(
            ["fit", model, method, pins, first],
            lambda: self._fitter_on(first).fit(model, method, pins),
        )

    def comparison(
        self, models: Iterable[str], first: int | None = None, progress: Progress = no_progress
    ) -> Comparison:
        ids, method, pins = tuple(models), self.choices.method, self.choices.pins
        fitter = self._fitter_on(first)
        return self.remember(
            ["comparison", ids, method, pins, first],
            lambda: compare(
                self.series, ids, method, first=first, pins=pins, progress=progress, fitter=fitter
            ),
        )

    @property
    def _calibrated(self) -> CalibratedOutlook:
        return self.remember("outlook", lambda: CalibratedOutlook(self.series))

    @property
    def overview(self) -> Overview:
        return self.remember(
            ["overview", self.horizon], lambda: Overview(self._calibrated, self.horizon)
        )

    @property
    def release_key(self) -> list[object]:
        choices = self.choices
        model = choices.release_model
        return [choices.target, model, model and (choices.method, choices.pins.get(model))]

    @property
    def release(self) -> Release:
        def compute() -> Release:
            model = self.choices.release_model
            outlook: Outlook = (
                self.remember(
                    ["model outlook", self.release_key[1:]], lambda: ModelOutlook(self.fit(model))
                )
                if model
                else self._calibrated
            )
            return Release(outlook, self.choices.target or default_target(self.series))

        return self.remember(["release", self.release_key], compute)

    @property
    def deadline(self) -> float:
        """How long after the end of the data the user hopes to ship."""
        hoped, axis = self.choices.deadline, self.series.axis
        if isinstance(hoped, date):
            hoped = axis.time_at_end_of(hoped) + axis.offset if axis.origin else None
        return (
            self.horizon if hoped is None else max(hoped - axis.offset - self.series.end_time, 0.0)
        )

    @property
    def lasting_choices(self) -> Choices:
        """For a later export. A default target is fixed, or it would move with the data."""
        return replace(
            self.choices.for_other_points(),
            target=self.choices.target or default_target(self.series),
        )

    @property
    def costs(self) -> cost.Costs:
        effort = cost.priced_effort(self.release.outlook)
        return self.choices.costs or cost.default_costs(self.series, effort)

    @property
    def cost_curve(self) -> cost.CostCurve:
        costs = self.costs
        return self.remember(
            ["cost", self.release_key, costs], lambda: cost.cost_curve(self.release, costs)
        )
