"""One browser session's analysis. Nothing here is shared between sessions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from srgm_core.analysis import Analysis
from srgm_core.choices import Choices
from srgm_core.errors import DataError
from srgm_core.models.catalogue import resolve
from srgm_core.samples import FIRST_SAMPLE, SAMPLES, open_sample

_OWN_DATA = "own"


@dataclass
class Holder:
    analysis: Analysis


def holder() -> Holder:
    if "holder" not in st.session_state:
        _start_from_link()
    held: Holder = st.session_state["holder"]
    return held


def current() -> Analysis:
    return holder().analysis


def sample() -> str | None:
    """The sample in use; None for the user's own data."""
    return st.session_state.get("sample")


def _start_from_link() -> None:
    wanted, model = st.query_params.get("sample"), st.query_params.get("model")
    use_sample(wanted if wanted in SAMPLES else FIRST_SAMPLE)
    if wanted == _OWN_DATA:
        tell(
            "This link was made with uploaded data, which a reload or a link does not carry, so a "
            "sample is shown. Open your file or saved analysis again on the Data page."
        )
    if model:
        attempt(lambda: choose(model=resolve(model).id))


def update_link() -> None:
    """Keep the address able to reopen this sample and model."""
    values = {
        "sample": (sample() or _OWN_DATA, FIRST_SAMPLE),
        "model": (current().choices.model, Choices().model),
    }
    wanted = {
        name: value for name, (value, default) in values.items() if value and value != default
    }
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def use(analysis: Analysis, sample_id: str | None = None) -> None:
    epoch = st.session_state.get("epoch", 0) + 1
    st.session_state.setdefault("holder", Holder(analysis)).analysis = analysis
    st.session_state.update(sample=sample_id, epoch=epoch, upload=None, pending=None)


def lasting_choices() -> Choices:
    return current().choices.for_other_data() if "holder" in st.session_state else Choices()


def use_sample(sample_id: str) -> None:
    use(open_sample(sample_id, lasting_choices()), sample_id)


def store(analysis: Analysis) -> None:
    holder().analysis = analysis


def choose(**changes: Any) -> None:
    store(current().choosing(**changes))


def select(**changes: Any) -> None:
    before, had_pins = current().selection, bool(current().choices.pins)
    store(current().selecting(**changes))
    if had_pins and not current().choices.pins:
        tell("Pinned parameters were measured in the old periods, so they are cleared.")
    if before.effort and not current().selection.effort and "effort" not in changes:
        tell("The periods have moved, so the effort that you entered for them is cleared.")


def tell(message: str) -> None:
    """Show a message once, at the top of the page."""
    st.session_state["message"] = message


def attempt(change: Callable[[], object]) -> None:
    """A change that the data does not allow is reported, and leaves everything as it was."""
    try:
        change()
    except DataError as error:
        tell(getattr(error, "question", str(error)))


def key(name: str) -> str:
    """A widget key of this page and this data, so that no widget keeps a stale value."""
    return f"{st.session_state['page']}-{st.session_state['epoch']}-{name}"


def bound(name: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that shows `value` and reports changes.

    Streamlit forgets a widget when its page is left, so the analysis holds the truth.
    """
    widget = key(name)
    if widget not in st.session_state or st.session_state[widget] != value:
        st.session_state[widget] = value
    return {
        "key": widget,
        "on_change": lambda: attempt(lambda: on_change(st.session_state[widget])),
    }


def bound_slider(
    name: str, value: Any, on_change: Callable[[Any], object], low: float, high: float, step: float
) -> dict[str, Any]:
    """Streamlit takes a slider with other ends for a new widget, which must be given its value."""
    return {
        "min_value": low,
        "max_value": high,
        "step": step,
        **bound(f"{name}-{low}-{high}-{step}", value, on_change),
    }


def kept(choice: str, value: Any = None) -> dict[str, Any]:
    """Bind a widget to one of the `Choices`, showing `value` if one is given."""
    shown = getattr(current().choices, choice) if value is None else value
    return bound(
        choice,
        list(shown) if isinstance(shown, tuple) else shown,
        lambda new: choose(**{choice: tuple(new) if isinstance(new, list) else new}),
    )
