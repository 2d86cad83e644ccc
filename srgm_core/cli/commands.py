"""What each command computes: fields for JSON, and blocks of text and tables for people."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from srgm_core import phrasing
from srgm_core.analysis import Analysis
from srgm_core.data.series import Counts
from srgm_core.errors import DataError
from srgm_core.estimation.covariates import rank_covariates, usable_activities
from srgm_core.estimation.result import Interval
from srgm_core.evaluation import rare
from srgm_core.evaluation.comparison import Comparison
from srgm_core.evaluation.one_step import predict_next, rank_sums
from srgm_core.evaluation.trend import effort_verdict
from srgm_core.models.catalogue import EFFORT_MODELS, model_ids, resolve
from srgm_core.output import headlines, report, saved, sentences, spreadsheets, tables
from srgm_core.output.headlines import range_of
from srgm_core.planning.effort_plan import plan_effort
from srgm_core.planning.forecast import forecast_from
from srgm_core.planning.release import default_target

Block = str | pd.DataFrame


@dataclass
class Result:
    fields: dict[str, Any]
    blocks: list[Block]
    warnings: list[str] = field(default_factory=list)


def as_text(blocks: list[Block]) -> str:
    texts = [
        b if isinstance(b, str) else b.map(tables.spell_cell).to_string(index=False)
        for b in blocks
        if len(b)
    ]
    return "\n\n".join(texts)


def _given(analysis: Analysis, arguments: Namespace, *names: str) -> Analysis:
    """Flags overrule the choices of a saved analysis."""
    values = {name: getattr(arguments, name) for name in names}
    return analysis.choosing(**{name: value for name, value in values.items() if value is not None})


def _inspect(analysis: Analysis, _: Namespace) -> Result:
    reading, series, account, trend = (
        analysis.reading,
        analysis.series,
        analysis.selected.account,
        analysis.trend,
    )
    first, last = (
        (account.first_date, account.last_date) if account else reading.dates or (None, None)
    )
    fields = {
        "kind": reading.kind,
        "failures": series.failures,
        "end_time": series.end_time,
        "unit": series.axis.unit,
        "points": len(series),
        "first_date": first and first.isoformat(),
        "last_date": last and last.isoformat(),
        "columns": reading.roles,
        "skipped": [{"file": s.file, "row": s.row, "reason": s.reason} for s in reading.skipped],
        "trend": trend.direction.value,
        "laplace": trend.laplace,
    }
    if isinstance(series, Counts):
        fields["counts"] = [int(count) for count in series.counts]
    if account:
        fields |= {
            "defects": account.defects,
            "duplicates": account.duplicates,
            "invalid": account.invalid,
            "open": account.still_open,
        }
    roles = pd.DataFrame(list(reading.roles.items()), columns=["Role", "Column"])
    return Result(fields, [f"{account}." if account else "", roles, trend.verdict])


def _fit_fields(comparison: Comparison, order: list[str]) -> list[dict[str, Any]]:
    fields = {}
    for entry in comparison.entries:
        fit = entry.fit
        names = (
            "model parameters undetermined standard_errors status message log_likelihood aic "
            "aicc bic mse total_faults remaining_faults mtbf"
        )
        fields[fit.model] = {name: getattr(fit, name) for name in names.split()} | {
            "criteria": entry.criteria
        }
        if comparison.first is not None:
            fields[fit.model]["holdout"] = {"sse": None, **entry.holdout}
    return [fields[model] for model in dict.fromkeys(order)]


def _fit_blocks(comparison: Comparison) -> list[Block]:
    lines = []
    for fit in (entry.fit for entry in comparison.entries):
        values = [
            f"{n} {phrasing.number(v, 6)}"
            for n, v in fit.parameters.items()
            if n not in fit.undetermined
        ]
        lines.append(f"{fit.name}: {', '.join(values)}{'. ' * bool(values)}{fit.message}")
    return [comparison.verdict, tables.ranking(comparison), "\n".join([*lines, *comparison.twins])]


def _fit(analysis: Analysis, arguments: Namespace) -> Result:
    analysis = _given(analysis, arguments, "method", "first")
    models = arguments.model or list(analysis.choices.compared)
    if "all" in models:
        models = list(filter(analysis.can_run, model_ids()))
    if arguments.pin:
        pins = {m: {n: v for n, v in arguments.pin if n in resolve(m).model.names} for m in models}
        if unused := {name for name, _ in arguments.pin} - {
            name for held in pins.values() for name in held
        }:
            raise DataError(
                f"No chosen model has a parameter {phrasing.listing(sorted(unused))} (--pin)."
            )
        analysis = analysis.choosing(pins=pins)
    comparison = analysis.comparison(models, analysis.choices.first)
    return Result(
        {"fits": _fit_fields(comparison, models)},
        _fit_blocks(comparison),
        [sentences.no_growth_warning(analysis)],
    )


def _effort(analysis: Analysis, arguments: Namespace) -> Result:
    analysis, series = _given(analysis, arguments, "method"), analysis.series
    curves = analysis.fitter.effort.ranked(arguments.curve or analysis.choices.effort_curves)
    models = arguments.model or list(EFFORT_MODELS)
    comparison, verdict = analysis.comparison(models, arguments.first), effort_verdict(series)
    listed = [
        {
            "curve": fit.definition.id,
            "parameters": dict(fit.curve.parameters) if fit.curve else {},
            "mse": fit.mse,
            "status": fit.diagnosis.status,
            "message": fit.diagnosis.message,
            "total": fit.total,
            "setup": fit.setup,
            "peak_time": fit.peak and fit.peak[0],
            "peak_rate": fit.peak and fit.peak[1],
            "criteria": tables.effort_criteria(fit),
        }
        for fit in curves
    ]
    result = Result(
        {"curves": listed, "fits": _fit_fields(comparison, models), "verdict": verdict},
        [verdict, tables.effort_ranking(series, curves).iloc[:, :7], *_fit_blocks(comparison)],
    )
    if arguments.plan:
        plan = plan_effort(analysis.choosing(method="mle").fit(EFFORT_MODELS[0]), arguments.plan)
        found = Interval(*(float(column[-1]) for column in (plan.expected, plan.lower, plan.upper)))
        result.fields["plan"] = asdict(found)
        result.blocks.append(
            f"The plan should find {phrasing.faults(found.estimate)} more "
            f"({range_of(found, phrasing.faults)})."
        )
    if arguments.hazard:
        ranked = rank_covariates(series, usable_activities(series), [arguments.hazard])
        keys = ("effects", "b", "log_likelihood", "aic", "total_faults")
        result.fields["covariates"] = [{key: getattr(fit, key) for key in keys} for fit in ranked]
        result.blocks.append(tables.covariate_ranking(ranked))
    return result


def _rare(analysis: Analysis, arguments: Namespace) -> Result:
    choices, series = _given(analysis, arguments, "estimator", "basis").choices, analysis.series
    fields: dict[str, Any] = dict.fromkeys(("shape", "scale", "correlation", "mean"))
    fields["constant_rate_mtbf"] = asdict(rare.constant_rate_mtbf(series))
    checks = tables.headlines(headlines.cross_checks(analysis))
    if series.failures < rare.FEWEST:
        return Result(
            fields, [checks], [f"The extreme-value model needs {rare.FEWEST} failures or more."]
        )
    fit = rare.fit_rare(series, choices.estimator, choices.basis)
    keys = (
        "estimator basis shape unbiased_shape scale correlation pearson_critical simulated_critical"
    )
    fields |= {key: getattr(fit, key) for key in keys.split()}
    fields |= {"mean": fit.mean.estimate, "median": fit.median.estimate}
    fields |= {
        f"{key}_range": [getattr(fit, key).lower, getattr(fit, key).upper]
        for key in ("mean", "median")
    }
    return Result(
        fields, [tables.headlines(headlines.rare(fit, series.axis.unit)), checks], list(fit.notes)
    )


def _next(analysis: Analysis, arguments: Namespace) -> Result:
    choices = _given(analysis, arguments, "window", "radius").choices
    series = rare.failure_times(analysis.series)
    records = predict_next(
        series if arguments.first is None else series.head(arguments.first),
        arguments.model or choices.predictors,
        start=arguments.judge_after or (None if arguments.first else choices.start),
        window=choices.window,
        radius=choices.radius,
    )
    sums = rank_sums(records)
    predictions = [
        {
            "model": record.model,
            "next_gap": record.next_gap,
            "lower": record.upcoming.lower,
            "upper": record.upcoming.upper,
            "by_rule": bool(record.upcoming.used_rule),
            "steps": record.actual.size,
            "steps_by_rule": record.steps_by_rule,
            "measures": record.measures,
            "rank_sum": sums[record.model],
        }
        for record in records
    ]
    return Result({"predictions": predictions}, [tables.next_gaps(records)])


def _with_horizon(analysis: Analysis, arguments: Namespace) -> Analysis:
    if arguments.horizon is not None and not arguments.horizon > 0:
        raise DataError("The horizon must be above zero (--horizon).")
    return _given(analysis, arguments, "horizon")


def _forecast(analysis: Analysis, arguments: Namespace) -> Result:
    overview = _with_horizon(analysis, arguments).overview
    ahead = forecast_from(overview.outlook, overview.horizon, arguments.level)
    left = overview.remaining
    fields = asdict(ahead) | {"unit": analysis.series.axis.unit, "remaining": left and asdict(left)}
    other = f"{ahead.level:.0%} range: {ahead.lower:,} to {ahead.upper:,}." * (ahead.level != 0.95)
    return Result(
        fields, [overview.verdict, other, overview.why_no_remaining], list(ahead.warnings)
    )


def _report(analysis: Analysis, arguments: Namespace) -> Result:
    analysis, path = _with_horizon(analysis, arguments), Path(arguments.output)
    if arguments.target or arguments.per is not None:
        current = analysis.release.target
        kind, value = arguments.target or (current.kind, current.value)
        target = default_target(analysis.series, kind)
        span = target.span if arguments.per is None else arguments.per
        analysis = analysis.choosing(target=replace(target, value=value, span=span))
    if path.exists() and any(path.samefile(source) for source in arguments.files):
        raise DataError("The output would overwrite the input. Give another name (-o).")
    writers: dict[str, Callable[[], bytes]] = {
        ".xlsx": lambda: spreadsheets.to_workbook(report.result_tables(analysis)),
        ".json": lambda: saved.save(analysis),
    }
    content = writers.get(path.suffix.lower(), lambda: report.report(analysis).encode())()
    try:
        path.write_bytes(content)
    except OSError as error:
        raise DataError(
            f"Cannot write {path}: {error.strerror}. Give another place (-o)."
        ) from error
    return Result(
        {"output": str(path)},
        [analysis.overview.verdict, analysis.release.verdict, f"Wrote {path}."],
    )


COMMANDS: dict[str, Callable[[Analysis, Namespace], Result]] = {
    "inspect": _inspect,
    "fit": _fit,
    "effort": _effort,
    "rare": _rare,
    "next": _next,
    "forecast": _forecast,
    "report": _report,
}
