"""Time and likelihood beside pysrat and surpyval. Run: python -m benchmarks.peers

Every fit starts from the raw series, with nothing kept from an earlier one.
"""

import tracemalloc
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from pysrat.data.nhpp import NHPPData
from pysrat.nhpp import models as srats
from surpyval import recurrent

import srgm_core as srgm
from benchmarks.common import print_table, public_series, seconds
from srgm_core.arrays import floats
from srgm_core.data.series import Counts, FailureTimes, Series
from srgm_core.estimation.fitting import Fitter
from srgm_core.estimation.result import Fit
from srgm_core.evaluation.one_step import predict_next
from srgm_core.models.catalogue import GROWTH_MODELS

PYSRAT = {
    "goel-okumoto": srats.ExponentialNHPP,
    "gamma": srats.GammaNHPP,
    "pareto": srats.Pareto2NHPP,
    "truncated-normal": srats.TruncatedNormalNHPP,
    "log-normal": srats.LogNormalNHPP,
    "inflection-s": srats.TruncatedLogisticNHPP,
    "log-logistic": srats.LogLogisticNHPP,
    "truncated-gumbel-max": srats.TruncatedExtremeValueMaxNHPP,
    "log-gumbel-max": srats.LogExtremeValueMaxNHPP,
    "truncated-gumbel-min": srats.TruncatedExtremeValueMinNHPP,
    "weibull": srats.LogExtremeValueMinNHPP,
}
SURPYVAL = {
    "goel-okumoto": recurrent.GoelOkumoto,
    "delayed-s": recurrent.YamadaDelayedS,
    "inflection-s": recurrent.InflectionS,
    "musa-okumoto": recurrent.MusaOkumoto,
}
HEADER = ["Model", "Peer, ms", "Ours, ms", "Times faster", "Our log-likelihood less theirs"]


def simulated_times(size: int) -> FailureTimes:
    times = np.sort(np.random.default_rng(1).weibull(1.3, round(size / 0.9)))[:size]
    return FailureTimes(1e4 * times)


def simulated_days(size: int) -> Counts:
    days = floats(np.arange(1, size + 1))
    mean = 5 * size * -np.expm1(-((1.9 * days / size) ** 1.3))
    return Counts(days, floats(np.random.default_rng(2).poisson(np.diff(mean, prepend=0))))


def fit_together(data: Series, models: Iterable[str]) -> list[Fit]:
    """As the Compare page and `srgm fit` do: a model that several contain is fitted once."""
    return list(map(Fitter(data).fit, models))


def keep_result(call: Callable[[], float], results: list[float]) -> None:
    results.append(call())


def side_by_side(title: str, data: Series, theirs: dict[str, Any]) -> float:
    """`theirs` maps a model to a call that fits it and gives the log-likelihood."""
    rows, totals = [], np.zeros(2)
    for model, peer in theirs.items():
        # The slowest peers are run once, so their likelihood is kept from the timed run.
        reached: list[float] = []
        theirs_took = seconds(partial(keep_result, peer, reached), 1)
        pair = floats([theirs_took, seconds(partial(srgm.fit, data, model), 0.5)])
        gain = (srgm.fit(data, model).log_likelihood or -np.inf) - reached[0]
        rows.append([model, *1e3 * pair, pair[0] / pair[1], f"{gain:+.3f}"])
        totals += pair
    rows.append(["One by one, in all", *1e3 * totals, totals[0] / totals[1], ""])
    together = seconds(partial(fit_together, data, theirs))
    rows.append(["Together", 1e3 * totals[0], 1e3 * together, totals[0] / together, ""])
    print_table(title, HEADER, rows)
    return float(totals[0])


def against_pysrat(name: str, data: Series) -> float:
    if isinstance(data, Counts):
        given = NHPPData.from_intervals(intervals=data.lengths, counts=data.counts.astype(int))
    else:
        given = NHPPData.from_intervals(intervals=data.gaps, te=data.end_time - data.times[-1])
    calls = {model: lambda peer=peer: peer().fit(given).llf_ for model, peer in PYSRAT.items()}
    return side_by_side(f"pysrat on {name}", data, calls)


def against_surpyval(data: Series) -> None:
    calls = {
        model: lambda peer=peer: peer.fit(data.times).log_likelihood
        for model, peer in SURPYVAL.items()
    }
    side_by_side("surpyval on lyu-sys1", data, calls)
    # surpyval's one-step evaluation takes no ties, so both get zero gaps lengthened to a half.
    untied, rows = FailureTimes(np.cumsum(np.maximum(np.diff(data.times, prepend=0), 0.5))), []
    for model in ("goel-okumoto", "musa-okumoto"):
        peer = seconds(
            partial(recurrent.compare_predictions, untied.times, SURPYVAL[model], start=21)
        )
        ours = seconds(partial(predict_next, untied, [model], start=21))
        rows.append([model, 1e3 * peer, 1e3 * ours, peer / ours])
    print_table("One-step evaluation of lyu-sys1, beside surpyval", HEADER[:4], rows)


def scaling() -> None:
    rows = []
    for name, make in (("failure times", simulated_times), ("daily counts", simulated_days)):
        for label, models in (("The eleven", PYSRAT), ("Whole catalogue", GROWTH_MODELS)):
            costs = []
            for size in (10_000, 100_000):
                work = partial(fit_together, make(size), models)
                time = seconds(work, 1)
                tracemalloc.start()
                work()
                costs.append((time, tracemalloc.get_traced_memory()[1] / 2**20))
                tracemalloc.stop()
            (time, memory), (more_time, more_memory) = costs
            rows.append(
                [f"{label}, {name}", more_time, more_time / time, more_memory, more_memory / memory]
            )
    print_table(
        "From 10,000 to 100,000 points",
        ["Work", "Seconds", "Times longer", "Peak MB", "Times larger"],
        rows,
    )


def main() -> None:
    warnings.simplefilter("ignore")
    series = public_series()
    tohma, sys1 = series["tohma-111-days"], series["lyu-sys1"]
    eleven = against_pysrat("tohma-111-days", tohma)
    catalogue = seconds(partial(fit_together, tohma, GROWTH_MODELS))
    print(
        f"\nOur {len(GROWTH_MODELS)} models take {catalogue / eleven:.2f} of the time of "
        "pysrat's eleven."
    )
    against_pysrat("lyu-sys1", sys1.observed_to(91_208))
    against_pysrat("3,650 simulated daily counts", simulated_days(3650))
    against_surpyval(sys1)
    scaling()
    against_pysrat("100,000 simulated failure times", simulated_times(100_000))


if __name__ == "__main__":
    main()
