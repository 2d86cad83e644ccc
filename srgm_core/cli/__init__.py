"""The `srgm` command."""

import io
import json
import math
import re
import sys
from collections.abc import Sequence
from typing import Any

from srgm_core.cli import commands, dashboard
from srgm_core.cli.arguments import open_from, parser
from srgm_core.errors import DataError

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0, or 2 with a message on standard error when the input is at fault."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        arguments = parser().parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    if arguments.command == "dashboard":
        return dashboard.serve(arguments.host, arguments.port)
    try:
        analysis = open_from(arguments)
        result = commands.COMMANDS[arguments.command](analysis, arguments)
    except DataError as error:
        print(_printable(f"srgm: {error}"), file=sys.stderr)
        return 2
    warnings = [*analysis.warnings, *filter(None, result.warnings)]
    if arguments.json:
        print(
            json.dumps(_strict({**result.fields, "warnings": warnings}), indent=2, allow_nan=False)
        )
    else:
        print(
            _printable(
                commands.as_text(
                    [analysis.description, *result.blocks, *(f"Note: {w}" for w in warnings)]
                )
            )
        )
    return 0


def _strict(value: Any) -> Any:
    """JSON has no NaN or infinity; both become null."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _printable(text: str) -> str:
    """A file's text must not drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
