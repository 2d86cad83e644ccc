"""Controls that more than one page has."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from pages.shared import session, show
from srgm_core import phrasing
from srgm_core.analysis import Analysis
from srgm_core.data.series import LARGEST_VALUE, Counts, Series
from srgm_core.estimation.result import METHOD_NAMES
from srgm_core.models.catalogue import EFFORT_MODELS, GROWTH_MODELS, RECOMMENDED, resolve


def model_options(analysis: Analysis) -> list[str]:
    """The recommended models, then the rest by family, then any effort pair that the user built."""
    choices = analysis.choices
    in_use = filter(None, [choices.model, *choices.compared, choices.release_model])
    options = dict.fromkeys([*RECOMMENDED, *GROWTH_MODELS, *EFFORT_MODELS, *in_use])
    return list(filter(analysis.can_run, options))


def model_label(model: str) -> str:
    choice = resolve(model)
    return f"{choice.name} · {'recommended' if model in RECOMMENDED else choice.family.lower()}"


def model(analysis: Analysis) -> str:
    st.selectbox(
        "Model",
        model_options(analysis),
        format_func=model_label,
        width=380,
        **session.kept("model", analysis.model),
    )
    return analysis.model


def method() -> None:
    st.selectbox(
        "Method",
        list(METHOD_NAMES),
        format_func=METHOD_NAMES.__getitem__,
        help="Maximum likelihood suits forecasting. Least squares hugs the running total, as "
        "many papers do.",
        width=190,
        **session.kept("method"),
    )


def split(analysis: Analysis) -> int | None:
    """How many points to fit on, or None for all of them."""
    size, first = len(analysis.series), analysis.choices.first
    first = first if first is not None and 1 <= first < size else None
    if size > 1:
        st.number_input(
            f"{'Periods' if isinstance(analysis.series, Counts) else 'Failures'} to fit on",
            1,
            size,
            help="The rest is held out, to see how well the model would have predicted it.",
            width=190,
            **session.bound(
                "first",
                first or size,
                lambda new: session.choose(first=new if new < size else None),
            ),
        )
    return first


def length(
    label: str,
    data: Series,
    value: float,
    binding: Callable[[float], dict[str, Any]],
    **options: Any,
) -> None:
    """A stretch of time, in the data's unit."""
    least, most = data.end_time * 1e-9, data.end_time * 20
    st.number_input(
        show.plain(f"{label} ({data.axis.unit}s)"),
        min(least, value),
        max(most, value),
        step=float(f"{max(value / 10, 1 if value >= 1 else 0):.1g}"),
        format="%g",
        **{"width": 170, **options, **binding(float(value))},
    )


def horizon(analysis: Analysis) -> None:
    length(
        "Look ahead",
        analysis.series,
        analysis.horizon,
        lambda value: session.kept("horizon", value),
    )


def column_editor(content: pd.DataFrame, on_change: Callable[[list[float | None]], object]) -> None:
    """Labels in the first column, and numbers to edit in the second."""
    label, name = content.columns
    widget = session.key(f"editor-{name}-{len(content)}")

    def edited() -> None:
        values = [None if pd.isna(value) else float(value) for value in content[name]]
        for row, cells in st.session_state[widget]["edited_rows"].items():
            values[int(row)] = None if cells.get(name) is None else float(cells[name])
        on_change(values)

    st.data_editor(
        content,
        key=widget,
        on_change=session.attempt,
        args=(edited,),
        disabled=[label],
        hide_index=True,
        column_config={name: st.column_config.NumberColumn(min_value=0.0, max_value=LARGEST_VALUE)},
        placeholder="",
    )


def set_pins(model_id: str, pins: dict[str, float]) -> None:
    """New pins give a new fit, so values moved by hand start from it."""
    analysis = session.current()
    others = {name: held for name, held in analysis.choices.pins.items() if name != model_id}
    moved = {name: held for name, held in analysis.choices.moved.items() if name != model_id}
    changed = analysis.choosing(pins=others | ({model_id: pins} if pins else {}), moved=moved)
    changed.fit(model_id)
    session.store(changed)


def pins_in_force(analysis: Analysis, models: list[str]) -> None:
    for model_id in filter(analysis.choices.pins.get, models):
        held = phrasing.listing(
            f"{n} = {phrasing.number(v, 5)}" for n, v in analysis.choices.pins[model_id].items()
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                (
                    ":material/push_pin: "
                    f"{show.plain(f'{resolve(model_id).name} is fitted with {held} held.')}"
                ),
                width="content",
            )
            st.button(
                "Unpin",
                key=session.key(f"release-{model_id}"),
                on_click=set_pins,
                args=(model_id, {}),
            )
