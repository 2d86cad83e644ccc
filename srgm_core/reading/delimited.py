"""Separated text, whatever the separator."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import pandas as pd

from srgm_core.errors import DataError
from srgm_core.reading.options import MOST_CELLS, MOST_ROWS
from srgm_core.reading.table import (
    HEAD_ROWS,
    Rows,
    Table,
    check_size,
    filled,
    find_header,
    grid_of,
    is_data_like,
    table_from,
)

_SPACES = " "
# A character that no export uses stands for "this file has one column".
_NONE = "\x1e"
_SEPARATORS = ("\t", ";", ",", "|", _SPACES, _NONE)
_SAMPLE = 2_000_000

# Jira cells can run to hundreds of thousands of characters.
csv.field_size_limit(2**31 - 1)


def read_delimited(text: str) -> Table:
    declared = re.match(r'(?i)"?sep=(.)"?[^\w\r\n]*(\r\n|\r|\n)', text)
    if declared and declared[1] not in '"\r\n' and declared[1].isascii():
        return _table(text[declared.end() :], declared[1], first_row=2)
    text = _unwrapped(text)
    sample = text[:_SAMPLE]
    return _table(
        text, max(_SEPARATORS, key=lambda separator: _score(_head(sample, separator), separator))
    )


def _records(text: str, separator: str, strict: bool = False) -> "csv._reader":  # type: ignore[name-defined]
    stream = io.StringIO(text, newline="")
    return csv.reader(
        stream, delimiter=separator, skipinitialspace=separator != "\t", strict=strict
    )


def _head(text: str, separator: str) -> Rows:
    if separator == _SPACES:
        return [line.split()[:200] for line in islice(io.StringIO(text, newline=None), HEAD_ROWS)]
    return list(islice(_records(text, separator), HEAD_ROWS))


def _score(head: Rows, separator: str) -> tuple[float, float, float]:
    """Known header words count most, then rows of one width, then cells that look like data."""
    place, known = find_header(head)
    body = [row for row in head[0 if place is None else place + 1 :] if filled(row)]
    if not body:
        return known, 0, 0
    width = Counter(map(len, body)).most_common(1)[0][0] if place is None else len(head[place])
    agreement = sum(len(row) == width or len(filled(row)) == width for row in body) / len(body)
    usual = [cell for row in body if len(row) == width for cell in filled(row)[:50]]
    data_share = sum(map(is_data_like, usual)) / max(len(usual), 1)
    if separator == _SPACES and data_share < 0.5:
        return 0, 0, 0
    # Rows may stop short of the header, but a wrong separator makes them overshoot it.
    fitting = sum(1 < len(row) < width for row in body) / len(body) + agreement
    is_split = width > 1 or separator == _NONE
    weight = 1.0 if width > 1 else 0.6
    return (
        round(known * max(fitting, 0.1) ** 2 * is_split, 1),
        round(agreement * weight * is_split * (1 + data_share), 1),
        data_share,
    )


def _unwrapped(text: str) -> str:
    """Undo a save by a spreadsheet that took each comma-separated record for one cell."""
    lines = text[:20_000].splitlines()[:30]
    wrapped = sum(bool(re.fullmatch(r'"(?:[^"]|"")*,(?:[^"]|"")*";*', line)) for line in lines[1:])
    if not lines or "," not in lines[0] or not (wrapped or lines[0].endswith(";")):
        return text
    try:
        rows = list(_records(text, ";", strict=True))
    except csv.Error:
        return text
    if sum(len(filled(row)) > 1 for row in rows) > len(rows) / 10 or len(filled(rows[0])) != 1:
        return text
    return "\n".join(";".join(row).rstrip(";") for row in rows)


def _table(text: str, separator: str, first_row: int = 1) -> Table:
    if separator == _SPACES:
        return table_from(grid_of([line.split() for line in text.splitlines()]), separator)
    width = max(map(len, _head(text[:_SAMPLE], separator)), default=1) or 1
    try:
        grid = _parse(text, separator, width)
    except pd.errors.ParserError:
        grid = _parse_slowly(text, separator)
    check_size(*grid.shape)
    return table_from(grid, separator, first_row)


def _parse(text: str, separator: str, width: int) -> pd.DataFrame:
    lines = max(text.count("\n"), text.count("\r"))
    # Cells may hold line breaks, so lines are only an upper bound on rows.
    check_size(lines // 20, width)
    try:
        return pd.read_csv(
            io.BytesIO(text.encode("utf-8", errors="replace")),
            sep=separator,
            header=None,
            names=range(width),
            dtype="str",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=separator != "\t",
            nrows=min(MOST_ROWS, MOST_CELLS // width) + 1,
        )
    except pd.errors.EmptyDataError:
        return grid_of([])


def _parse_slowly(text: str, separator: str) -> pd.DataFrame:
    """For rows of very different lengths, and to name the row of an unclosed quote."""
    end = "\x1d"
    rows = list(islice(_records(f"{text}\n{end}", separator), MOST_ROWS + 2))
    if len(rows) <= MOST_ROWS and rows[-1] != [end]:
        raise DataError(
            f"Row {len(rows)} opens a quotation mark that is never closed. The file may be cut "
            "short: export it again, or remove that mark."
        )
    return grid_of(rows[:-1])
