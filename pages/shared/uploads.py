"""Trying to read an upload. A failure leaves the loaded data in place."""

import gc
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.shared import session
from srgm_core.choices import Choices
from srgm_core.errors import DataError
from srgm_core.loading import open_analysis
from srgm_core.reading.reader import File


@dataclass(frozen=True)
class Upload:
    files: tuple[File, ...]
    options: dict[str, Any] = field(default_factory=dict)
    choices: Choices | None = None
    error: DataError | None = None

    @property
    def identity(self) -> int:
        return hash(repr([self.files, self.options]))


def loaded() -> Upload | None:
    """The files behind the current analysis, kept so that their roles can be changed."""
    return st.session_state.get("upload")


def pending() -> Upload | None:
    """An upload that could not be read yet."""
    return st.session_state.get("pending")


def dismiss() -> None:
    st.session_state["pending"] = None


def read(upload: Upload) -> None:
    try:
        analysis = open_analysis(
            upload.files, upload.options, upload.choices or session.lasting_choices()
        )
    except DataError as error:
        # Its traceback would keep the whole parsed table alive.
        error.__cause__ = error.__context__ = None
        st.session_state["pending"] = replace(upload, error=error.with_traceback(None))
        return
    session.use(analysis)
    st.session_state["upload"] = replace(upload, error=None)
    gc.collect()


def release_uploaded_files() -> None:
    """Streamlit keeps every upload until the session ends, even when its widget is gone."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_session_files(context.session_id)
