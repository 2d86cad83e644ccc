"""Moving one parameter at a time."""

import plotly.graph_objects as go

from srgm_core.estimation.result import Fit
from srgm_core.evaluation import sensitivity
from srgm_core.evaluation.sensitivity import Dial, Swing
from srgm_core.models.curve import Curve
from srgm_core.output.figures import style
from srgm_core.output.figures.style import BLUE, GREY, ORANGE, Trace, line, model_style, over_time

REACH = 1.25
_FAMILY_COLOURS = ("#08589e", "#2b8cbe", "#7bccc4", "#fdbb84", "#ef6548", "#b30000")


def _trace(fit: Fit, curve: Curve, name: str, **look: object) -> Trace:
    times = style.time_grid(REACH * fit.data.end_time)
    return line(fit.data.axis.positions(times), curve.mean(times), name, **look)


def moved_curve(fit: Fit, moved: Curve) -> go.Figure:
    """The axis stays put, so that the eye sees the curve move."""
    traces = [
        *style.found_so_far(fit.data),
        _trace(fit, fit.curve, "Fitted", color=GREY, dash="dash", width=1.5),
        _trace(fit, moved, "Your values", color=model_style(fit.model)["color"], width=3),
    ]
    return over_time(
        traces,
        fit.data.axis,
        "Found in all",
        height=360,
        yaxis={"range": [0, 1.7 * fit.data.failures]},
    )


def family(fit: Fit, dial: Dial) -> go.Figure:
    traces = [
        _trace(fit, sensitivity.changed(fit, dial, share), f"{share:+.0%}", color=color, width=1.5)
        for share, color in zip(sensitivity.FAMILY_CHANGES, _FAMILY_COLOURS, strict=True)
    ]
    traces.insert(len(traces) // 2, _trace(fit, fit.curve, "Fitted", color=GREY))
    yaxis = style.capped(traces, 3 * fit.data.failures)
    return over_time(
        [*traces, *style.found_so_far(fit.data)],
        fit.data.axis,
        "Found in all",
        height=320,
        yaxis=yaxis,
    )


def tornado(swings: list[Swing], base: float, title: str) -> go.Figure:
    names, sides = (
        [swing.name for swing in swings],
        {
            "30% lower": (BLUE, [swing.when_lower for swing in swings]),
            "30% higher": (ORANGE, [swing.when_higher for swing in swings]),
        },
    )
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": names,
            "base": base,
            "x": [value - base for value in values],
            "customdata": values,
            "hovertemplate": "%{customdata:,.4~r}",
            "marker": {"color": color},
        }
        for name, (color, values) in sides.items()
    ]
    return style.frame(
        traces,
        title,
        "",
        140 + 45 * len(names),
        barmode="group",
        hovermode="y unified",
        yaxis={"autorange": "reversed"},
    )
