"""Settling what a failure table holds, and which of its rows are data."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from srgm_core import phrasing
from srgm_core.arrays import Floats, floats
from srgm_core.errors import Answer, ChoiceNeededError, DataError
from srgm_core.reading import numbers, periods, vocabulary
from srgm_core.reading.options import LAYOUT_NAMES, Layout, ReadOptions
from srgm_core.reading.result import Skipped
from srgm_core.reading.roles import VALUE_ROLES, Holds, Roles
from srgm_core.reading.table import Table

ROLE_OF_LAYOUT: dict[Layout, str] = {
    "gaps": "gap",
    "failure-times": "failure_time",
    "counts": "count",
    "cumulative": "cumulative",
}
_TIMING = ("date", "time", "period", "length")


def settle_values(roles: Roles, options: ReadOptions) -> Roles:
    """Make sure that one column is known to hold the failures, asking if need be."""
    positions, columns = dict(roles.positions), roles.columns
    wanted = ROLE_OF_LAYOUT.get(options.layout) if options.layout else None
    found = [role for role in VALUE_ROLES if role in positions]
    if wanted and wanted in positions:
        return replace(
            roles, positions={r: at for r, at in positions.items() if r == wanted or r not in found}
        )
    if found and not wanted:
        return roles
    for role in () if found or wanted else VALUE_ROLES:
        # The header is right but the cells are not numbers; reading them will name the row.
        if named := columns.named(role):
            return replace(roles, positions={**positions, role: named[0]})
    numeric = columns.holding(Holds.NUMBERS)
    candidates = (
        [positions[found[0]]] if found else [at for at in numeric if at not in positions.values()]
    )
    if (
        len(candidates) > 1
        and not set(_TIMING) & set(positions)
        and _rises(columns.table, candidates[0])
    ):
        positions["time"] = candidates.pop(0)
    candidates = candidates or [
        at for at in numeric if at not in (positions.get("serial"), positions.get("period"))
    ]
    if not candidates:
        raise DataError(
            "No column holds failure counts or failure times. Give one a header such as "
            "failures, time_between_failures or failure_time, with numbers below it."
        )
    if len(candidates) > 1:
        raise columns.ask("Which column holds the failures?", wanted or "count", candidates)
    if not wanted:
        raise ask_layout(columns.table, candidates[0], list(ROLE_OF_LAYOUT))
    kept = {role: at for role, at in positions.items() if at != candidates[0] and role not in found}
    return replace(roles, positions={**kept, wanted: candidates[0]})


def _values(table: Table, position: int) -> Floats:
    """Rough values, for previews and for judging order."""
    parsed = pd.to_numeric(table.column(position).str.replace(",", "."), errors="coerce")
    return floats(parsed.dropna().clip(-1e15, 1e15))


def _rises(table: Table, position: int) -> bool:
    return bool((np.diff(_values(table, position)) > 0).all())


def ask_layout(table: Table, position: int, layouts: list[Layout]) -> ChoiceNeededError:
    values = _values(table, position)
    rows, added, last = (
        values.size,
        phrasing.number(values.sum()),
        phrasing.number(values[-1:].sum()),
    )
    is_whole, is_rising = bool((values % 1 == 0).all()), bool((np.diff(values) >= 0).all())
    previews = {
        "gaps": f"{rows:,} failures over {added} time units",
        "counts": is_whole and f"{added} failures in {rows:,} periods",
        "failure-times": is_rising and f"{rows:,} failures, the last at {last}",
        "cumulative": is_whole and is_rising and f"{last} failures in {rows:,} periods",
    }
    answers = [
        Answer(key, LAYOUT_NAMES[key], str(previews[key])) for key in layouts if previews[key]
    ]
    start = ", ".join(phrasing.number(value) for value in values[:4])
    question = f"What are the numbers in {phrasing.quoted(table.labels[position])} ({start}, …)?"
    return ChoiceNeededError(
        question, "layout", answers or [Answer(key, LAYOUT_NAMES[key]) for key in layouts]
    )


def data_rows(roles: Roles, options: ReadOptions) -> tuple[Table, list[Skipped]]:
    """One series, without rows of units or totals, footers, and periods still to come."""
    table, positions = roles.columns.table, roles.positions
    value = next(positions[role] for role in ("count", *VALUE_ROLES) if role in positions)
    timing = [positions[role] for role in _TIMING if role in positions]
    reasons = np.where(_is_total(table, timing), "a total row", "").astype(object)
    below_header = table.cells.iloc[0].str.strip()
    if not below_header.str.contains(r"\d").any() and (
        not below_header.iloc[value] or len(below_header) > 1
    ):
        reasons[0] = "no figures; a row of units, perhaps"
    skipped = [Skipped(int(row), why) for row, why in zip(table.rows, reasons, strict=True) if why]
    if len(table.header) == 1:
        # In a single column, a value left out looks like an empty line.
        empty = np.setdiff1d(
            np.arange(table.first_row or table.rows[0], table.rows[-1]), table.rows
        )
        skipped += [Skipped(int(row), "no value") for row in empty]
    table = _one_series(table.only(reasons == ""), positions, options)
    last = _rows_with_figures(table, value, timing)
    if not last:
        raise DataError(
            f"There are no numbers in {phrasing.quoted(table.labels[value])}. Fill it in."
        )
    reason = "no figure for a period; a footer, or still to come"
    skipped += [Skipped(int(row), reason) for row in table.rows[last:]]
    return table.only(np.arange(last)), sorted(skipped, key=lambda skip: skip.row)


def _is_total(table: Table, timing: list[int]) -> NDArray[np.bool_]:
    is_total = np.zeros(len(table), dtype=bool)
    for position in {*range(min(len(table.header), 3)), *timing}:
        cells = table.column(position)
        wordy = cells[~cells.str.contains(r"\d")].unique()[:1000]
        is_total |= cells.isin(
            [cell for cell in wordy if vocabulary.means(cell, "total")]
        ).to_numpy()
    return is_total


def _rows_with_figures(table: Table, value: int, timing: list[int]) -> int:
    cells = table.column(value)
    # A closing remark has spaces in it; a lone word is more likely a mistyped number.
    is_remark = ~numbers.is_number(cells) & cells.str.contains(r"[^\d\s]\S*\s") & (value == 0)
    has_value = np.flatnonzero(~(numbers.is_blank(cells) | is_remark).to_numpy())
    last = int(has_value[-1]) + 1 if has_value.size else 0
    if timing and last > 2 and not table.column(timing[0]).iloc[last - 1]:
        values = _values(table.only(np.arange(last)), value)
        is_unlabelled_total = values[-1:].sum() == values[:-1].sum()
        return last - int(is_unlabelled_total)
    return last


def _one_series(table: Table, positions: dict[str, int], options: ReadOptions) -> Table:
    """Releases stacked in one table show as a clock that starts again."""
    timing = next(
        (positions[r] for r in ("period", "time", "serial", "failure_time") if r in positions), None
    )
    names, restarts = None, np.zeros(len(table), dtype=bool)
    if timing is not None and "length" not in positions:
        cells = table.column(timing)
        clock = periods.period_numbers(cells[cells.str.contains(r"\d")])
        if "group" in positions or (
            "period" in positions and (np.diff(clock) > 0).mean() > 0.7 if clock.size > 1 else False
        ):
            restarts = np.append(False, (np.diff(clock) <= 0) & (clock[1:] <= clock[0]))
    if "group" in positions:
        names = table.column(positions["group"]).replace("", None).ffill().fillna("")
    elif restarts.any() and restarts.size == len(table):
        names = pd.Series(np.cumsum(restarts) + 1).astype("str")
    if names is None or (
        not options.group and (names.nunique() < 2 or (timing is not None and not restarts.any()))
    ):
        return table
    if options.group in set(names):
        return table.only((names == options.group).to_numpy())
    sizes = names.groupby(names.to_numpy(), sort=False).size().iloc[:30]
    answers = [
        Answer(str(name), str(name), phrasing.plural(size, "row")) for name, size in sizes.items()
    ]
    raise ChoiceNeededError(
        "The table holds several series. Which one should be analysed?", "group", answers
    )
