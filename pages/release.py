"""When can we ship, and at what cost?"""

import streamlit as st

from pages.panels import release as panels
from pages.shared import frame, show, widgets
from srgm_core.output import headlines
from srgm_core.output.figures import decisions

analysis = frame.open_page("release")
show.no_growth(analysis)
panels.target(analysis)
if analysis.choices.release_model:
    widgets.pins_in_force(analysis, [analysis.choices.release_model])
plan = analysis.release

show.answer(plan.verdict)
show.caution(plan.caution)
if analysis.choices.release_model:
    show.note("One model's range takes that model to be right. The calibrated forecast does not.")
show.figures(headlines.release(analysis))

charts = {"The forecast against the target": decisions.approach_to_target(plan, analysis.deadline)}
if plan.has_growth:
    charts["The chance of meeting the target"] = decisions.chance_of_target(plan, analysis.deadline)
show.side_by_side(charts)

panels.downloads(analysis)

st.header("What it costs", anchor=False)
panels.costs(analysis)
show.figures(headlines.cost(analysis))
show.chart(decisions.costs(plan, analysis.cost_curve), "Cost by release time")
