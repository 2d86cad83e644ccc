"""Tables as CSV and as a workbook. Text from a user's file never becomes a formula."""

import io
import math

import pandas as pd
import xlsxwriter

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _defused(cell: object) -> object:
    is_risky = isinstance(cell, str) and (
        cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith(_FORMULA_STARTS)
    )
    return f"'{cell}" if is_risky else cell


def to_csv(table: pd.DataFrame) -> bytes:
    """With a byte-order mark, which Excel needs to read UTF-8."""
    safe = table.map(_defused).rename(columns=lambda name: _defused(name))
    return safe.to_csv(index=False, float_format="%.12g", lineterminator="\r\n").encode("utf-8-sig")


def to_workbook(tables: dict[str, pd.DataFrame]) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        for name, table in tables.items():
            sheet = workbook.add_worksheet(name)
            for column, header in enumerate(table.columns):
                sheet.write_string(0, column, str(header), bold)
                for row, cell in enumerate(table.iloc[:, column].tolist(), start=1):
                    if isinstance(cell, str):
                        sheet.write_string(row, column, cell)
                    elif math.isfinite(cell):
                        sheet.write_number(row, column, cell)
            sheet.freeze_panes(1, 0)
            sheet.autofit(500)
    return buffer.getvalue()
