"""Where do we stand?"""

import streamlit as st

from pages.shared import frame, show, widgets
from srgm_core.output import headlines, sentences, tables
from srgm_core.output.figures import decisions

analysis = frame.open_page("overview")
overview = analysis.overview

show.answer(overview.verdict)
for warning in (sentences.less_testing_warning(analysis), *overview.forecast.warnings):
    show.caution(warning)
show.figures(headlines.overview(analysis))
show.note(overview.why_no_remaining)
chart = st.container()
with st.container(horizontal=True, vertical_alignment="bottom"):
    widgets.horizon(analysis)
    zoomed = st.toggle("Zoom in", key="zoomed", persist_state="session")
    st.page_link(
        frame.script("release"), label="When can we ship?", icon=":material/rocket_launch:"
    )
    st.page_link(frame.script("data"), label="Load your own data", icon=":material/upload_file:")
with chart:
    show.chart(decisions.fan(overview, zoomed), "Found so far, and the forecast with its ranges")
for warning in (*analysis.reading.skip_warnings, *analysis.selected.notes):
    show.note(warning)

details = st.expander(overview.track_summary, key="track-record", on_change="rerun")
if details.open and overview.track_record:
    with details:
        show.chart(decisions.track_record(overview), "Past forecasts against what happened")
        show.table(tables.track_record(overview), "Track record")
