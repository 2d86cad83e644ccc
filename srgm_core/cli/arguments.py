"""The command's flags."""

import argparse
from typing import Any, get_args

from srgm_core.analysis import Analysis
from srgm_core.data.defect_log import PERIOD_NAMES
from srgm_core.errors import DataError
from srgm_core.estimation.covariates import HAZARDS
from srgm_core.estimation.frechet import ESTIMATOR_NAMES
from srgm_core.estimation.result import METHOD_NAMES
from srgm_core.evaluation.predictors import DEFAULT_WINDOW
from srgm_core.evaluation.rare import BASIS_NAMES
from srgm_core.loading import as_file, open_analysis, reusable_options
from srgm_core.output import saved
from srgm_core.planning.release import TargetKind
from srgm_core.reading.options import LAYOUT_NAMES, DateOrder, DecimalMark, EffortKind

_PASSED_ON = (
    "sheet encoding decimal date_order layout group effort_is types dropped period start end "
    "effort unit end_time points"
)


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write it as NAME=VALUE")
    return name, value


def _pin(text: str) -> tuple[str, float]:
    name, value = _pair(text)
    return name, float(value)


def _numbers(text: str) -> list[float]:
    return [float(part) for part in text.split(",")]


def _data_flags() -> argparse.ArgumentParser:
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("files", nargs="+", metavar="FILE", help="data, or a saved analysis")
    shared.add_argument("--json", action="store_true", help="print JSON instead of tables")
    add = shared.add_argument_group("reading the file").add_argument
    add("--sheet", help="the sheet of a workbook")
    add("--encoding", help="such as cp1252 or gbk")
    add("--decimal", choices=get_args(DecimalMark))
    add("--date-order", choices=get_args(DateOrder))
    add("--layout", choices=list(LAYOUT_NAMES), help="what the file holds")
    add("--group", help="one of several stacked series")
    add("--effort-is", choices=get_args(EffortKind))
    add("--column", type=_pair, action="append", metavar="ROLE=HEADER", help="give a column a role")
    add("--like", metavar="SAVED", help="take roles, filters and targets from a saved analysis")
    add = shared.add_argument_group("choosing from a defect log").add_argument
    add(
        "--type",
        dest="types",
        action="append",
        metavar="TYPE",
        help="count this issue type, or all",
    )
    add(
        "--drop",
        dest="dropped",
        action="append",
        metavar="RESOLUTION",
        help='drop only these; "" keeps all',
    )
    add(
        "--filter",
        type=_pair,
        action="append",
        metavar="FIELD=VALUE",
        help="version, severity, component or status",
    )
    add("--period", choices=list(PERIOD_NAMES))
    add("--start", metavar="YYYY-MM-DD", help="the first day of testing")
    add("--end", metavar="YYYY-MM-DD", help="the last day of testing")
    add("--effort", type=_numbers, metavar="E1,E2,...", help="effort in each period")
    add = shared.add_argument_group("choosing from any data").add_argument
    add("--unit", help="the unit of time of a failure table")
    add("--end-time", type=float, help="the end of observation of a failure table")
    add("--points", type=int, nargs=2, metavar=("FIRST", "LAST"), help="analyse only these points")
    return shared


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="srgm", description="Software reliability growth.", allow_abbrev=False
    )
    commands, shared = root.add_subparsers(dest="command", required=True), _data_flags()

    def command(name: str, purpose: str) -> Any:
        return commands.add_parser(
            name, help=purpose, description=purpose, parents=[shared], allow_abbrev=False
        ).add_argument

    dashboard = commands.add_parser("dashboard", help="start the dashboard")
    dashboard.add_argument("--port", type=int, default=8501)
    dashboard.add_argument("--host", default="localhost", help="the address to listen on")
    command("inspect", "show what was read")
    add = command("fit", "fit growth models")
    add("--model", action="append", metavar="ID", help="repeatable; all fits the whole catalogue")
    add("--method", choices=list(METHOD_NAMES))
    add("--first", type=int, metavar="K", help="fit on the first K points and test on the rest")
    add("--pin", type=_pin, action="append", metavar="NAME=VALUE", help="hold a parameter")
    add = command("effort", "fit effort curves, and the growth models that run on them")
    add("--curve", action="append", metavar="ID")
    add("--model", action="append", metavar="ID", help="such as huang or delayed-s@weibull")
    add("--method", choices=list(METHOD_NAMES), default="lse")
    add("--first", type=int, metavar="K", help="fit the growth models on the first K points")
    add("--plan", type=_numbers, metavar="E1,E2,...", help="effort planned for the coming periods")
    add("--hazard", choices=list(HAZARDS), help="also rank the covariates under this hazard")
    add = command("rare", "judge a handful of failures")
    add("--estimator", choices=list(ESTIMATOR_NAMES))
    add("--basis", choices=list(BASIS_NAMES))
    add = command("next", "predict the gap to the next failure")
    add("--model", action="append", metavar="ID")
    add("--first", type=int, metavar="K", help="use only the first K failures")
    add(
        "--window",
        type=int,
        metavar="M",
        help=f"recent gaps weighed; {DEFAULT_WINDOW} by default, 0 for all",
    )
    add("--radius", type=float, metavar="R")
    add("--judge-after", type=int, metavar="K", help="judge the predictions made after K failures")
    add = command("forecast", "forecast new failures")
    add("--horizon", type=float, metavar="H", help="in the data's unit of time")
    add("--level", type=float, default=0.95)
    add = command("report", "write the report, the workbook or a saved analysis")
    add("-o", "--output", required=True, metavar="OUT", help="ending in .html, .xlsx or .json")
    add("--horizon", type=float, metavar="H")
    add(
        "--target",
        type=_pin,
        metavar="KIND=VALUE",
        help=f"KIND is one of {', '.join(get_args(TargetKind))}",
    )
    add("--per", type=float, metavar="LENGTH", help="the span of a rate, or the mission")
    return root


def open_from(arguments: argparse.Namespace) -> Analysis:
    options: dict[str, Any] = {}
    choices = None
    if arguments.like:
        content = as_file(arguments.like).content
        if not saved.is_saved(content):
            raise DataError(
                "--like takes a saved analysis. Write one with srgm report -o NAME.json."
            )
        earlier = saved.restore(content)
        options, choices = reusable_options(earlier), earlier.lasting_choices
    options |= {
        name: value
        for name in _PASSED_ON.split()
        if (value := getattr(arguments, name)) is not None
    }
    options["columns"] = {**options.get("columns", {}), **dict(arguments.column or [])}
    filters: dict[str, list[str]] = {}
    for name, value in arguments.filter or []:
        filters.setdefault(name, []).append(value)
    options["filters"] = {**options.get("filters", {}), **filters}
    return open_analysis([as_file(path) for path in arguments.files], options, choices)
