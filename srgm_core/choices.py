"""Every choice that a user makes about an analysis. These are the keys of a saved file."""

from dataclasses import dataclass, field, replace
from datetime import date

from srgm_core.estimation.frechet import Estimator
from srgm_core.estimation.result import Method
from srgm_core.evaluation.bands import BandKind
from srgm_core.evaluation.predictors import DEFAULT_PREDICTORS, DEFAULT_WINDOW
from srgm_core.evaluation.rare import Basis
from srgm_core.models.catalogue import EFFORT_CURVES, RECOMMENDED
from srgm_core.planning.cost import Costs
from srgm_core.planning.release import Target

_TASTES = (
    "model",
    "method",
    "band",
    "compared",
    "effort_curves",
    "estimator",
    "basis",
    "predictors",
    "window",
    "hazard",
)


@dataclass(frozen=True)
class Choices:
    """None leaves a choice to a default that suits the data."""

    # Overview and Release
    horizon: float | None = None
    target: Target | None = None
    # The hoped-for day, or the moment in the file's own time where there is no calendar.
    deadline: date | float | None = None
    costs: Costs | None = None
    release_model: str | None = None
    # Fit, Compare and Sensitivity
    model: str | None = None
    method: Method = "mle"
    first: int | None = None
    band: BandKind = "confidence"
    mission: float | None = None
    pins: dict[str, dict[str, float]] = field(default_factory=dict)
    compared: tuple[str, ...] = RECOMMENDED
    moved: dict[str, dict[str, float]] = field(default_factory=dict)
    # Test effort
    effort_curves: tuple[str, ...] = tuple(EFFORT_CURVES)
    plan: tuple[float, ...] | None = None
    correction: float = 1.0
    introduction: float = 0.0
    activities: tuple[str, ...] | None = None
    hazard: str | None = None
    budget: float | None = None
    prices: dict[str, float] = field(default_factory=dict)
    # Rare failures and Next failure
    estimator: Estimator = "blue"
    basis: Basis = "times"
    predictors: tuple[str, ...] = DEFAULT_PREDICTORS
    window: int = DEFAULT_WINDOW
    radius: float | None = None
    start: int | None = None

    def for_other_data(self) -> "Choices":
        """Only the choices that are not measured in the data's units."""
        return replace(Choices(), **{name: getattr(self, name) for name in _TASTES})

    def for_other_points(self) -> "Choices":
        """For the same project in the same units: a target still holds, a split does not."""
        return replace(self, first=None, start=None, moved={})

    def in_other_units(self, factor: float, prices_time: bool) -> "Choices":
        """For the same project, where each old unit of time is `factor` new ones."""

        def longer(length: float) -> float:
            return float(f"{length * factor:.6g}")

        target, costs = self.target, self.costs
        if costs:
            testing = float(f"{costs.testing / factor:.6g}") if prices_time else costs.testing
            costs = replace(costs, testing=testing, life=longer(costs.life))
        return replace(
            self.for_other_data(),
            horizon=self.horizon and longer(self.horizon),
            mission=self.mission and longer(self.mission),
            target=replace(target, span=longer(target.span)) if target else None,
            deadline=self.deadline if isinstance(self.deadline, date) else None,
            release_model=self.release_model,
            costs=costs,
        )
