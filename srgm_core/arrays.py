"""Array types and helpers that every layer uses."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
# A formula's argument: one number, or a column of candidates that broadcasts against time.
Value: TypeAlias = Any


def floats(values: ArrayLike | Sequence[float | None]) -> Floats:
    """None becomes NaN."""
    return np.asarray(values, dtype=np.float64)


def spread_indices(size: int, most: int) -> NDArray[np.intp]:
    """At most `most` evenly spread positions out of `size`, with both ends."""
    return np.unique(np.linspace(0, size - 1, min(size, most)).round().astype(np.intp))


def finite_or_none(value: Value) -> float | None:
    return float(value) if value is not None and np.isfinite(value) else None
