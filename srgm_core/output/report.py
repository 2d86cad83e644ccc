"""The review report: one HTML file that opens offline, and the tables behind it."""

from pathlib import Path

import jinja2
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from srgm_core import phrasing
from srgm_core.analysis import Analysis
from srgm_core.data.defect_log import DefectLog
from srgm_core.data.selection import counted_types, dropped_resolutions
from srgm_core.estimation.result import METHOD_NAMES
from srgm_core.evaluation.comparison import Comparison
from srgm_core.models.catalogue import resolve
from srgm_core.output import headlines, sentences, tables
from srgm_core.output.figures import decisions, fits, history
from srgm_core.planning.cost import priced_effort

_MOST_PRINTED_ROWS = 120
# Fits the text width of A4 and Letter, so that a chart prints as it is drawn.
_CHART_WIDTH = 680


def _comparison(analysis: Analysis) -> Comparison:
    return analysis.comparison(analysis.choices.compared, analysis.choices.first)


def data_used(analysis: Analysis) -> list[str]:
    lines, source = [analysis.description], analysis.reading.source
    if isinstance(source, DefectLog):
        types, dropped = (
            counted_types(source, analysis.selection),
            dropped_resolutions(source, analysis.selection),
        )
        lines += [
            f"{analysis.selected.account}.",
            f"Counted as defects: {phrasing.listing(types) or 'every row'}. "
            f"Dropped: {phrasing.listing(dropped) or 'nothing'}.",
        ]
    return [*lines, *analysis.warnings]


def assumptions(analysis: Analysis) -> list[str]:
    choices, costs, axis = analysis.choices, analysis.costs, analysis.series.axis
    unit = "unit of effort" if priced_effort(analysis.release.outlook) else axis.unit
    source = (
        f"the {resolve(choices.release_model).name} model alone"
        if choices.release_model
        else "the same forecast"
    )
    return [
        "Testing goes on much as it has, on the same product. New features, or a new kind of "
        "testing, bring faults that no forecast from this history can see.",
        "The forecast averages growth curves, and allows for bursts of failures and for a test "
        "process that drifts. A fall in testing looks the same to it as a fall in faults.",
        f"Release dates come from {source}. The target is "
        f"{analysis.release.target.describe(analysis.series)}"
        f"{'' if choices.target else ', a default that nobody has confirmed'}.",
        f"Costs{'' if choices.costs else ' are placeholders'}: {phrasing.number(costs.fixed)} "
        "fixed, "
        f"{phrasing.number(costs.fix_in_test)} per fix in test, "
        f"{phrasing.number(costs.fix_in_field)} "
        f"per failure after release, {phrasing.number(costs.testing)} per {unit} of testing, "
        "over a "
        f"life of {axis.duration(costs.life)}.",
        f"The models are fitted by {METHOD_NAMES[choices.method].lower()}.",
    ]


def result_tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    overview, plan, curve = analysis.overview, analysis.release, analysis.cost_curve
    summary = [
        *headlines.overview(analysis),
        *headlines.release(analysis),
        *headlines.cost(analysis),
    ]
    notes = [overview.verdict, plan.verdict, *data_used(analysis), *assumptions(analysis)]
    found = {
        "Summary": tables.headlines(summary),
        "Notes": pd.DataFrame({"Notes": notes}),
        "Data": tables.series(analysis.series),
        "Forecast": tables.forecast(overview),
        "Track record": tables.track_record(overview),
        "Release": pd.DataFrame(
            {
                "Release": [plan.when(wait) for wait in curve.waits],
                "Chance on target": [plan.chance_within(wait) for wait in curve.waits],
                "Cost": curve.total,
            }
        ),
        "Models": tables.ranking(_comparison(analysis), every_criterion=True),
        "Skipped rows": tables.skipped(analysis),
    }
    return {name: table for name, table in found.items() if not table.empty}


def _chart(figure: go.Figure | None) -> str:
    if figure is None:
        return ""
    printed = go.Figure(figure).update_layout(template="plotly_white", width=_CHART_WIDTH)
    return str(
        printed.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False})
    )


def _table(table: pd.DataFrame) -> dict[str, object]:
    shown = table.iloc[:_MOST_PRINTED_ROWS].map(tables.spell_cell)
    return {
        "header": list(shown.columns),
        "rows": shown.to_numpy().tolist(),
        "more": len(table) - len(shown),
    }


def report(analysis: Analysis) -> str:
    overview, plan, comparison = analysis.overview, analysis.release, _comparison(analysis)
    series, deadline = analysis.series, analysis.deadline
    charts = {
        "fan": decisions.fan(overview),
        "approach": decisions.approach_to_target(plan, deadline),
        "chance": decisions.chance_of_target(plan, deadline) if plan.has_growth else None,
        "cost": decisions.costs(plan, analysis.cost_curve),
        "periods": history.per_period(series),
        "models": fits.overlay(comparison, series.end_time + analysis.horizon),
    }
    printed = {
        "track": tables.track_record(overview),
        "models": tables.ranking(comparison),
        "data": tables.series(series),
        "skipped": tables.skipped(analysis),
    }
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return environment.from_string(
        Path(__file__).with_name("report.html").read_text("utf-8")
    ).render(
        analysis=analysis,
        overview=overview,
        plan=plan,
        comparison=comparison,
        no_growth=sentences.no_growth_warning(analysis),
        figures={
            name: getattr(headlines, name)(analysis) for name in ("overview", "release", "cost")
        },
        charts={name: _chart(figure) for name, figure in charts.items()},
        tables={name: _table(table) for name, table in printed.items()},
        data_used=data_used(analysis),
        assumptions=assumptions(analysis),
        plotly=get_plotlyjs(),
    )
