"""The saved analysis: one versioned JSON file with the data and every choice.

It holds the data as it was read, not the uploaded file, so a later reader cannot change its
numbers and issue titles stay out of it. A field may be added if it has a default. Any other
change needs a new version, a migration in `restore`, and a file in tests/saved.
"""

from dataclasses import dataclass, field
from datetime import date
from typing import Annotated

import msgspec
import numpy as np
import pandas as pd

from srgm_core.analysis import Analysis
from srgm_core.arrays import Floats, floats
from srgm_core.choices import Choices
from srgm_core.data.axis import DAYS_IN, TimeAxis
from srgm_core.data.defect_log import DefectLog, Selection
from srgm_core.data.selection import unit_word
from srgm_core.data.series import Counts, FailureTimes, Series
from srgm_core.errors import DataError
from srgm_core.estimation.covariates import HAZARDS
from srgm_core.evaluation.predictors import predictor
from srgm_core.models.catalogue import effort_curve, resolve
from srgm_core.reading.options import ReadOptions
from srgm_core.reading.result import Reading, Skipped

FORMAT = "srgm-analysis"
VERSION = 1
_Column = list[float | None]
_Row = Annotated[int, msgspec.Meta(ge=0, le=2**31)]


class _Counts(msgspec.Struct, tag="counts", tag_field="kind"):
    axis: TimeAxis
    times: list[float]
    counts: list[float]
    effort: _Column | None
    corrected: _Column | None
    covariates: dict[str, _Column]


class _Times(msgspec.Struct, tag="failure_times", tag_field="kind"):
    axis: TimeAxis
    times: list[float]
    end_time: float


class _Log(msgspec.Struct, tag="defect_log", tag_field="kind"):
    rows: list[_Row]
    created: list[str]
    closed: list[str | None] | None
    fields: dict[str, list[str]]
    defect_types: tuple[str, ...]
    duplicates: tuple[str, ...]
    invalid: tuple[str, ...]


@dataclass
class _Saved:
    data: _Counts | _Times | _Log
    selection: Selection
    choices: Choices
    names: tuple[str, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    roles: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    dates: tuple[date, date] | None = None
    beside: "_Saved | None" = None


@dataclass
class _Envelope:
    format: str
    version: int
    analysis: msgspec.Raw


def _listed(values: Floats | None) -> _Column | None:
    return None if values is None else values.tolist()


def _pack_source(source: DefectLog | Series) -> _Counts | _Times | _Log:
    if isinstance(source, FailureTimes):
        return _Times(source.axis, source.times.tolist(), source.end_time)
    if isinstance(source, Counts):
        covariates = {name: values.tolist() for name, values in source.covariates.items()}
        columns = source.times.tolist(), source.counts.tolist()
        return _Counts(
            source.axis, *columns, _listed(source.effort), _listed(source.corrected), covariates
        )
    closed = None if source.closed is None else source.closed.astype(str).tolist()
    return _Log(
        source.rows.tolist(),
        source.created.astype(str).tolist(),
        closed and [None if moment == "NaT" else moment for moment in closed],
        {name: column.tolist() for name, column in source.fields.items()},
        source.defect_types,
        source.duplicates,
        source.invalid,
    )


def _unpack_source(data: _Counts | _Times | _Log) -> DefectLog | Series:
    if isinstance(data, _Log):
        created = np.array(data.created, dtype="datetime64[s]")
        closed = None if data.closed is None else np.array(data.closed, dtype="datetime64[s]")
        sizes = {
            len(column) for column in (data.rows, data.closed or data.rows, *data.fields.values())
        }
        is_dated = (created >= np.datetime64("0001")) & (created < np.datetime64("10000"))
        if sizes != {created.size} or not is_dated.all() or not created.size:
            raise ValueError("the log's columns do not match")
        fields = {name: pd.Categorical(column) for name, column in data.fields.items()}
        meanings = data.defect_types, data.duplicates, data.invalid
        return DefectLog(np.array(data.rows), created, closed, fields, *meanings)
    axis = data.axis
    if axis.unit != unit_word(axis.unit) or (axis.origin and axis.unit not in DAYS_IN):
        raise ValueError("the unit of time is not valid")
    if isinstance(data, _Times):
        return FailureTimes(floats(data.times), data.end_time, axis)
    effort, corrected = (None if c is None else floats(c) for c in (data.effort, data.corrected))
    covariates = {name: floats(column) for name, column in data.covariates.items()}
    return Counts(floats(data.times), floats(data.counts), effort, corrected, covariates, axis)


def _pack(analysis: Analysis) -> _Saved:
    reading = analysis.reading
    return _Saved(
        _pack_source(reading.source),
        analysis.selection,
        analysis.choices,
        reading.names,
        reading.options,
        reading.roles,
        reading.notes,
        reading.skipped,
        reading.dates,
        _pack(analysis.beside) if analysis.beside else None,
    )


def _unpack(saved: _Saved) -> Analysis:
    about = saved.names, saved.options, saved.roles, saved.notes, saved.skipped, saved.dates
    _check(saved.choices)
    analysis = Analysis.of(
        Reading(_unpack_source(saved.data), *about), saved.selection, saved.choices
    )
    return analysis.with_beside(_unpack(saved.beside) if saved.beside else None)


def _check(choices: Choices) -> None:
    for model in filter(None, (choices.model, choices.release_model, *choices.compared)):
        resolve(model)
    for model in choices.predictors:
        predictor(model, choices.window, choices.radius)
    for curve in choices.effort_curves:
        effort_curve(curve)
    lengths = choices.horizon, choices.mission, choices.budget
    if choices.hazard not in (None, *HAZARDS) or any(
        value is not None and value < 0 for value in lengths
    ):
        raise ValueError("a choice is out of range")


def save(analysis: Analysis) -> bytes:
    document = {"format": FORMAT, "version": VERSION, "analysis": _pack(analysis)}
    return msgspec.json.encode(document, enc_hook=lambda number: number.item())


def is_saved(content: bytes) -> bool:
    return content[:200].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{") and any(
        f'"{FORMAT}"'.encode() in part for part in (content[:200], content[-200:])
    )


def restore(content: bytes) -> Analysis:
    try:
        envelope = msgspec.json.decode(content.removeprefix(b"\xef\xbb\xbf"), type=_Envelope)
        if envelope.version > VERSION:
            raise DataError(
                f"This analysis was saved in format {envelope.version}, by a newer release. "
                "Upgrade to open it."
            )
        return _unpack(msgspec.json.decode(envelope.analysis, type=_Saved))
    except DataError:
        raise
    except (msgspec.MsgspecError, ValueError, OverflowError, RecursionError) as error:
        raise DataError(
            f"The saved analysis is damaged ({str(error)[:200]}). Use another copy, or load the "
            "original data again."
        ) from error
