"""Likelihood-ratio intervals for anything that a curve implies.

The 95% region is every set of parameters whose log-likelihood is within 1.92 of the best. The
least and greatest value of a quantity over it is that quantity's profile-likelihood interval.
Unlike "estimate plus or minus two standard errors", this holds at a limit, and it notices when
the data sets no upper bound. The region is filled with points by an evolution that breeds from
whichever points are most extreme so far.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from srgm_core.arrays import Floats, Value
from srgm_core.estimation.search import Optimum
from srgm_core.models.curve import Clock, Curve
from srgm_core.models.parameter import Parameter

Z_95 = float(special.ndtri(0.975))
_OBSERVATIONS = 500
_PROBE_TIMES = np.array([0.03, 0.15, 0.35, 0.6, 0.85, 1.0, 1.25, 2.0, 5.0])
_MOST_KEPT = 500

Quantity = Callable[[Curve], Value]


class Region:
    def __init__(
        self,
        optimum: Optimum,
        clock: Clock | None,
        dispersion: float,
        levels: tuple[float, ...] = (Z_95,),
    ) -> None:
        """`levels` are the standard scores at which `bounds` will be asked for."""
        self._space, self._clock, self._dispersion = optimum.space, clock, dispersion
        self._objective = optimum.objective.coarse(_OBSERVATIONS)
        self._levels = levels
        with np.errstate(all="ignore"):
            self._points, scores = self._evolve(optimum)
            self._values, _ = self._space.scaled_values(self._objective, self._points)
        self._shortfall = scores.max() - scores

    def bounds(self, quantity: Quantity, z: float = Z_95) -> tuple[Floats, Floats]:
        """The least and greatest of a quantity that has a row for each curve of a batch."""
        room = z * z / 2 * self._dispersion - self._shortfall
        rows = room >= 0
        ends = []
        for factor in self._scale_factors(room[rows]):
            values = {
                name: np.broadcast_to(value, (rows.size, 1))[rows]
                * (factor[:, None] if name in self._space.amounts else 1)
                for name, value in self._values.items()
            }
            # Doubled rows keep a lone point a batch.
            batch = {name: np.resize(v, (max(len(v), 2), 1)) for name, v in values.items()}
            ends.append(np.atleast_2d(quantity(Curve(self._space.model, batch, self._clock))))
        both = np.vstack(ends)
        return np.fmin.reduce(both, axis=0), np.fmax.reduce(both, axis=0)

    def is_open(self, parameter: Parameter) -> tuple[bool, bool]:
        """Whether only the search's own limits stop the parameter from going lower, and higher."""
        space = self._space
        values = np.broadcast_to(self._values[parameter.name], (len(self._points), 1))[:, 0]
        involved = {parameter.name, *parameter.placement.needs}

        def is_stopped(row: np.intp) -> bool:
            return any(
                self._values[p.name][row, 0] not in p.allowed
                for p in space.searched
                if p.name in involved and p.name in space.at_edge(self._points[row])
            )

        return is_stopped(values.argmin()), is_stopped(values.argmax())

    def _scale_factors(self, room: Floats) -> tuple[Floats, Floats]:
        """How far the amounts can shrink and grow: the roots of N (r - 1 - ln r) = room."""
        if not self._space.rescales:
            return np.ones(room.size), np.ones(room.size)
        target = np.maximum(room, 1e-12) / self._objective.total
        logs = np.sqrt(2 * target) * np.array([[-1.0], [1.0]])
        for _ in range(6):
            logs = logs - (np.expm1(logs) - logs - target) / np.expm1(logs)
        return np.exp(logs[0]), np.exp(logs[1])

    def _evolve(self, optimum: Optimum) -> tuple[Floats, Floats]:
        space, random = self._space, np.random.default_rng(0)
        points, children = optimum.peaks.points, 60 + 50 * space.size
        if not space.size:
            return points, np.zeros(len(points))
        reach = 10 ** random.uniform(-3, 0.7, (4 * children, 1))
        nearby = optimum.point + reach * random.standard_normal((4 * children, space.size))
        points = np.clip(
            np.vstack([points, nearby, space.spread(children)]), space.lower, space.upper
        )
        scores, probes = self._assess(points)
        for _ in range(3 + 5 * space.size**2 // 2):
            inside = scores >= scores.max() - max(self._levels) ** 2 / 2 * self._dispersion
            points, scores, probes = points[inside], scores[inside], probes[inside]
            extremes = self._extremes(points, scores, probes)
            parents = points[random.choice(extremes, children)]
            pool = np.concatenate([extremes, random.integers(len(points), size=extremes.size)])
            # Differences between members point along the region, however thin and tilted it is.
            first, second = points[random.choice(pool, (2, children))]
            second = np.where(random.random((children, 1)) < 0.5, parents, second)
            stride = 10 ** random.uniform(-1.8, 0.2, (children, 1)) * random.choice(
                [-1, 1], (children, 1)
            )
            jitter = 1 + 0.2 * random.standard_normal(parents.shape)
            born = np.clip(parents + stride * jitter * (first - second), space.lower, space.upper)
            born_scores, born_probes = self._assess(born)
            points, scores = np.vstack([points, born]), np.concatenate([scores, born_scores])
            probes = np.vstack([probes, born_probes])
        inside = np.flatnonzero(
            scores >= scores.max() - max(self._levels) ** 2 / 2 * self._dispersion
        )
        extremes = self._extremes(points[inside], scores[inside], probes[inside])
        kept = np.union1d(inside[extremes], inside[-_MOST_KEPT:])
        return points[kept], scores[kept]

    def _assess(self, points: Floats) -> tuple[Floats, Floats]:
        """Scores, and the logarithms of quantities whose extremes outline the region."""
        values, scores = self._space.scaled_values(self._objective, points)
        curve, times = Curve(self._space.model, values), _PROBE_TIMES * self._space.span
        mean, end = curve.mean(times), int(np.searchsorted(_PROBE_TIMES, 1.0))
        total = np.broadcast_to(curve.total, (len(points), 1))
        ahead = np.hstack([mean[:, end + 1 :], total]) - mean[:, end, None]
        probes = np.hstack(
            [mean, curve.intensity(times[::2]), curve.intensity(times[[end]]), ahead, total]
        )
        return scores, np.nan_to_num(np.log(probes), nan=-1e3, posinf=1e3, neginf=-1e3)

    def _extremes(self, points: Floats, scores: Floats, probes: Floats) -> Value:
        chosen = [np.array([scores.argmax()])]
        for z in self._levels:
            room = z * z / 2 * self._dispersion - (scores.max() - scores)
            rows = np.flatnonzero(room >= 0)
            shrink, grow = self._scale_factors(room[rows])
            chosen += [
                rows[(probes[rows] + np.log(shrink)[:, None]).argmin(axis=0)],
                rows[(probes[rows] + np.log(grow)[:, None]).argmax(axis=0)],
                rows[points[rows].argmin(axis=0)],
                rows[points[rows].argmax(axis=0)],
            ]
        return np.concatenate(chosen)
