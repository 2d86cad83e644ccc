"""The Release page's controls and downloads."""

import math
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.shared import session, show, widgets
from srgm_core.analysis import Analysis
from srgm_core.output import report, spreadsheets
from srgm_core.planning.cost import priced_effort
from srgm_core.planning.release import FURTHEST, default_target

_KINDS = {"rate": "Defect rate", "remaining": "Faults left", "reliability": "Reliability"}
_CALIBRATED = "calibrated"


def target(analysis: Analysis) -> None:
    series = analysis.series
    goal = analysis.choices.target or default_target(series)

    def part(name: str, value: object, scale: float = 1) -> dict[str, Any]:
        return session.bound(
            f"target-{goal.kind}-{name}",
            value,
            lambda new: session.choose(
                target=replace(goal, **{name: new / scale if scale != 1 else new})
            ),
        )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        kind = session.bound(
            "kind", goal.kind, lambda new: session.choose(target=default_target(series, new))
        )
        st.selectbox("Target", list(_KINDS), format_func=_KINDS.__getitem__, width=140, **kind)
        if goal.kind == "reliability":
            st.number_input(
                "No failure (%)",
                step=1.0,
                format="%g",
                width=130,
                **part("value", round(100 * goal.value, 9), 100),
            )
        else:
            st.number_input(
                "At most", step=1.0, format="%g", width=130, **part("value", float(goal.value))
            )
        if goal.kind != "remaining":
            label = "Per" if goal.kind == "rate" else "Mission"
            widgets.length(label, series, goal.span, lambda value: part("span", value), width=150)
        _deadline(analysis)
        _source(analysis)
        if goal.kind == "reliability":
            st.toggle("Fixing goes on after release", **part("fixing", goal.fixing))


def _deadline(analysis: Analysis) -> None:
    axis, end = analysis.series.axis, analysis.series.end_time
    wait, furthest = min(analysis.deadline, FURTHEST * end), (1 + FURTHEST) * end
    if axis.origin:
        binding = session.kept("deadline", axis.day(end + wait))
        st.date_input(
            "Hoped-for date",
            min_value=axis.day(end),
            max_value=axis.day(furthest),
            format="YYYY-MM-DD",
            width=140,
            **binding,
        )
        return
    now = end + axis.offset
    st.number_input(
        show.plain(f"Hoped-for {axis.unit.removesuffix(' unit')}"),
        now,
        math.ceil(furthest + axis.offset) + 0.0,
        step=1.0,
        format="%g",
        width=150,
        **session.kept("deadline", now + wait),
    )


def _source(analysis: Analysis) -> None:
    chosen = analysis.choices.release_model or _CALIBRATED
    st.selectbox(
        "According to",
        list(dict.fromkeys([_CALIBRATED, *widgets.model_options(analysis), chosen])),
        format_func=lambda key: (
            "The calibrated forecast" if key == _CALIBRATED else widgets.model_label(key)
        ),
        help="The calibrated forecast is the one on the Overview page. It allows for the choice "
        "of model, and its ranges have been checked on real projects.",
        width=250,
        **session.bound(
            "source",
            chosen,
            lambda key: session.choose(release_model=None if key == _CALIBRATED else key),
        ),
    )


def costs(analysis: Analysis) -> None:
    prices, series = analysis.costs, analysis.series
    has_effort = priced_effort(analysis.release.outlook) is not None
    labels = {
        "fixed": "Fixed cost",
        "fix_in_test": "A fix in test",
        "fix_in_field": "A failure after release",
        "testing": f"Testing, per {'unit of effort' if has_effort else series.axis.unit}",
    }

    def part(name: str, value: float) -> dict[str, Any]:
        return session.bound(
            f"cost-{name}", value, lambda new: session.choose(costs=replace(prices, **{name: new}))
        )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name, label in labels.items():
            st.number_input(
                show.plain(label),
                0.0,
                step=10.0,
                format="%g",
                width=175,
                **part(name, float(getattr(prices, name))),
            )
        widgets.length(
            "Product life", series, prices.life, lambda value: part("life", value), width=190
        )
    if analysis.choices.costs is None:
        show.note("These costs are placeholders. Enter your own, in any one currency.")


def downloads(analysis: Analysis) -> None:
    with st.container(horizontal=True):
        st.download_button(
            "Download the report",
            lambda: report.report(analysis),
            "reliability-report.html",
            "text/html",
            help="One HTML file that opens offline and prints.",
            on_click="ignore",
            type="primary",
            icon=":material/description:",
        )
        st.download_button(
            "Download the tables as a workbook",
            lambda: spreadsheets.to_workbook(report.result_tables(analysis)),
            "reliability-tables.xlsx",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            on_click="ignore",
            icon=":material/table:",
        )
