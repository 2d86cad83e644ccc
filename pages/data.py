"""Did it read my file correctly?"""

import streamlit as st

from pages.panels import data_choices, data_sources, data_view
from pages.shared import frame, show

analysis = frame.open_page("data")
show.tabs(
    "source",
    {
        "Upload": data_sources.upload,
        "Samples": data_sources.samples,
        "Type or paste": data_sources.grid,
        "Templates and export help": data_sources.export_help,
    },
)
data_sources.problem()
data_view.summary(analysis)
data_choices.panel(analysis)
data_sources.overrides()
data_view.charts(analysis)
st.header("Trend", anchor=False)
data_view.trend(analysis)
data_view.rows(analysis)
