"""The growth curves that the forecast considers, as cells that can be split finer.

Each family's typical range of shapes is a unit square, or a unit line, of equal prior weight.
The history has length 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from srgm_core.arrays import Floats, Value, floats
from srgm_core.estimation.space import Space
from srgm_core.models.catalogue import GROWTH_MODELS
from srgm_core.models.curve import Curve

# The model, any parameters held, and the cells along each side. The last is a constant rate.
_MAIN: list[tuple[str, dict[str, float], int]] = [
    ("goel-okumoto", {}, 20),
    ("delayed-s", {}, 16),
    ("weibull", {}, 10),
]
# Curves with a sharper or a longer tail than those, and curves that never level off.
_OTHERS: list[tuple[str, dict[str, float], int]] = [
    ("inflection-s", {}, 9),
    ("log-logistic", {}, 9),
    ("musa-okumoto", {}, 10),
    ("power-law", {}, 14),
    ("yamada-imperfect-2", {}, 7),
    ("power-law", {"b": 1.0}, 1),
]
_FAMILIES = _MAIN + _OTHERS
_SPACES = [Space(GROWTH_MODELS[model], held, 1.0, 1.0) for model, held, _ in _FAMILIES]
_SIZES = np.array([space.size for space in _SPACES])


@dataclass(frozen=True, eq=False)
class CurveGrid:
    families: NDArray[np.intp]
    centres: Floats
    widths: Floats

    @staticmethod
    @cache
    def coarse() -> "CurveGrid":
        whole = CurveGrid(
            np.arange(len(_SPACES)), np.full((len(_SPACES), 2), 0.5), np.ones(len(_SPACES))
        )
        return whole._divided([side for *_, side in _FAMILIES])

    @staticmethod
    def constant() -> "CurveGrid":
        return CurveGrid.coarse().only(~CurveGrid.coarse().can_split)

    @property
    def masses(self) -> Floats:
        return floats(self.widths ** _SIZES[self.families])

    @property
    def is_main(self) -> NDArray[np.bool_]:
        return self.families < len(_MAIN)

    @property
    def can_split(self) -> NDArray[np.bool_]:
        return _SIZES[self.families] > 0

    def only(self, cells: Value) -> "CurveGrid":
        return CurveGrid(self.families[cells], self.centres[cells], self.widths[cells])

    def joined(self, other: "CurveGrid") -> "CurveGrid":
        return CurveGrid(
            np.concatenate([self.families, other.families]),
            np.vstack([self.centres, other.centres]),
            np.concatenate([self.widths, other.widths]),
        )

    def split(self, cells: NDArray[np.bool_]) -> "CurveGrid":
        """The chosen cells, each in thirds along every side."""
        return self.only(cells)._divided([3] * int(cells.sum()))

    def _divided(self, parts: list[int]) -> "CurveGrid":
        owners, shifts = [], []
        for cell, (size, count) in enumerate(zip(_SIZES[self.families], parts, strict=True)):
            for places in product(range(count), repeat=size):
                owners.append(cell)
                shifts.append([(place + 0.5) / count - 0.5 for place in places] + [0] * (2 - size))
        whole = self.only(owners)
        centres = whole.centres + floats(shifts) * whole.widths[:, None]
        return CurveGrid(whole.families, centres, whole.widths / floats(parts)[owners])

    def _scaled(self, quantity: Callable[[Curve], Value], columns: int) -> Floats:
        """A row for each curve, scaled so that the curve reaches 1 at the end of the history."""
        table = np.empty((self.families.size, columns))
        for family in np.unique(self.families):
            space, rows = _SPACES[family], self.families == family
            curve = Curve(
                space.model, space.values(space.typical(self.centres[rows, : space.size]))
            )
            table[rows] = quantity(curve) / curve.mean([1.0])
        return table

    def heights(self, times: Floats) -> Floats:
        return self._scaled(lambda curve: curve.mean(times), times.size)

    def slopes(self, times: Floats) -> Floats:
        return self._scaled(lambda curve: curve.intensity(times), times.size)

    @property
    def final_heights(self) -> Floats:
        return self._scaled(lambda curve: curve.total, 1)[:, 0]
