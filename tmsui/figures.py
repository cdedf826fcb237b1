"""Turns a `Chart` into the figure that plotly.js draws."""

import math
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from tmscalc.units import UnitSystem, unit_label
from tmsui.charts import Axis, Band, Bars, Chart, Contour, Line, Points, Region, Rule, Series, Span

Json = dict[str, Any]
INK, GRID = "#33414f", "#e6ebf0"
_FEW_TICKS_RATIO, _MANY_TICKS_RATIO = 8, 1e5
FONT = "-apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"


def figure(chart: Chart, units: UnitSystem) -> Json:
    traces: list[Json] = []
    shapes: list[Json] = []
    for series, colour in chart.coloured():
        common = {"name": _text(series.name), "showlegend": series.legend and bool(series.name)}
        if isinstance(series, Span | Rule):
            shapes.append(common | _shape(chart, series, colour, units))
        else:
            on_axis = {"yaxis": "y2"} if series.secondary and chart.y2 else {}
            traces.append(common | on_axis | _trace(chart, series, colour, units))
    layout: Json = {
        "height": chart.height,
        "margin": {"l": 8, "r": 12, "t": 12, "b": 8},
        "font": {"family": FONT, "size": 12, "color": INK},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "hovermode": "closest",
        "barmode": "relative" if chart.stacked else "group",
        "showlegend": sum(bool(item["showlegend"]) for item in traces + shapes) > 1,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "font": {"size": 11}},
        "xaxis": _axis(chart.x, units),
        "yaxis": _axis(chart.y, units),
        "shapes": shapes,
    }
    if chart.y2:
        right = {"overlaying": "y", "side": "right", "showgrid": False, "tickmode": "auto"}
        layout["yaxis2"] = _axis(chart.y2, units) | right
    for name, axis in (("x", chart.x), ("y", chart.y)):
        drawn = [value for trace in traces for value in trace.get(name, ()) if value] if axis.log else []
        ends = axis.limits or ((min(drawn), max(drawn)) if drawn else (1, 1))
        if axis.log and _FEW_TICKS_RATIO < ends[1] / ends[0] < _MANY_TICKS_RATIO:
            layout[f"{name}axis"]["dtick"] = "D2"  # 1, 2 and 5, where a label at every digit would crowd
    for bars in (series for series in chart.series if isinstance(series, Bars)):
        labels = layout["yaxis" if bars.horizontal else "xaxis"]
        labels |= {"type": "category", "showgrid": False}
        if bars.horizontal:
            labels["autorange"] = "reversed"
    return {"data": traces, "layout": layout}


def _axis(axis: Axis, units: UnitSystem) -> Json:
    described: Json = {
        "title": {"text": _text(axis.label(units)), "standoff": 8},
        "type": "log" if axis.log else "linear",
        "rangemode": "tozero" if axis.from_zero else "normal",
        "automargin": True,
        "gridcolor": GRID,
        "zerolinecolor": "#c5ced8",
        "exponentformat": "power",
        "minexponent": 6,
    }
    if axis.log:
        described |= {"minorloglabels": "complete", "exponentformat": "none", "tickformat": "~g"}
    if axis.limits:
        ends = axis.shown(axis.limits, units)
        described["range"] = _listed(np.log10(ends) if axis.log else ends)
    return described


def _trace(chart: Chart, series: Series, colour: str, units: UnitSystem) -> Json:
    across, up = chart.x, chart.y_axis_of(series)
    x_text, y_text = _hover("x", across, units), _hover("y", up, units)

    def placed(x: Any, y: Any) -> Json:
        return {"x": _listed(across.shown(x, units)), "y": _listed(up.shown(y, units))}

    def hovered(labels: Sequence[str] | None) -> Json:
        if labels is None:
            return {"hovertemplate": f"{x_text}, {y_text}"}
        return {"text": list(map(_text, labels)), "hovertemplate": f"%{{text}}<br>{x_text}, {y_text}"}

    match series:
        case Line():
            line = {"color": colour, "width": 2, "dash": series.dash}
            style = {"line": line | {"shape": "hv" if series.steps else "linear"}}
            mode = "lines+markers" if series.markers else "lines"
            return placed(series.x, series.y) | hovered(series.labels) | style | {"mode": mode}
        case Points():
            outline = {} if series.symbol.endswith("open") else {"line": {"color": "white", "width": 1}}
            points = {
                "mode": "markers+text" if series.labelled else "markers",
                "marker": {"color": colour, "size": series.size, "symbol": series.symbol} | outline,
                "textposition": "top center",
                "cliponaxis": False,
                "customdata": list(series.links or ()),
            }
            return placed(series.x, series.y) | hovered(series.labels) | points
        case Band():
            outline_x, outline_y = [*series.x, *series.x[::-1]], [*series.low, *series.high[::-1]]
            return placed(outline_x, outline_y) | _shaded(colour, 0) | {"hoverinfo": "skip"}
        case Region():
            hover = {"hoveron": "fills", "hoverinfo": "text", "text": _text(series.name)}
            return placed(series.x, series.y) | _shaded(colour, 1) | hover | {"meta": series.link}
        case Bars():
            labels, bars = list(map(_text, series.labels)), {"type": "bar", "marker": {"color": colour}}
            if series.horizontal:
                lying = {"x": _listed(across.shown(series.values, units)), "y": labels, "orientation": "h"}
                return bars | lying | {"hovertemplate": f"%{{y}}: {x_text}"}
            standing = {"x": labels, "y": _listed(up.shown(series.values, units))}
            return bars | standing | {"hovertemplate": f"%{{x}}: {y_text}"}
        case Contour():
            return placed(series.x, series.y) | {
                "type": "contour",
                "z": [_listed(row) for row in series.scale.shown(series.z, units)],
                "colorscale": "Cividis",
                "showlegend": False,
                "contours": {"showlabels": True, "labelfont": {"color": "white"}},
                "colorbar": {"title": {"text": _text(series.scale.label(units)), "side": "right"}},
                "hovertemplate": f"{x_text}, {y_text}: {_hover('z', series.scale, units)}<extra></extra>",
            }
    raise TypeError(f"A {type(series).__name__} cannot be drawn.")


def _shape(chart: Chart, series: Span | Rule, colour: str, units: UnitSystem) -> Json:
    full_height = {"yref": "paper", "y0": 0, "y1": 1}
    if isinstance(series, Span):
        start, end = _listed(chart.x.shown([series.start, series.end], units))
        shade = {"fillcolor": _faded(colour), "line": {"width": 0}, "layer": "below"}
        return {"type": "rect", "x0": start, "x1": end} | full_height | shade
    dashed = {"type": "line", "line": {"color": colour, "width": 1.5, "dash": "dash"}}
    if series.x is not None:
        [x] = _listed(chart.x.shown([series.x], units))
        return dashed | full_height | {"x0": x, "x1": x}
    [y] = _listed(chart.y_axis_of(series).shown([series.y], units))
    on_axis = "y2" if series.secondary and chart.y2 else "y"
    return dashed | {"xref": "paper", "x0": 0, "x1": 1, "yref": on_axis, "y0": y, "y1": y}


def _shaded(colour: str, outline: float) -> Json:
    line = {"color": colour, "width": outline}
    return {"mode": "lines", "fill": "toself", "fillcolor": _faded(colour), "line": line}


def _faded(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:7])
    return f"rgba({red},{green},{blue},0.14)"


def _hover(coordinate: str, axis: Axis, units: UnitSystem) -> str:
    return f"%{{{coordinate}:.4~r}} {_text(unit_label(axis.unit_in(units)))}".strip()


def _text(text: str) -> str:
    """plotly.js reads some HTML in its labels, and names come from users."""
    return escape(str(text), quote=False)


def _listed(values: np.ndarray) -> list[float | None]:
    return [float(f"{value:.7g}") if math.isfinite(value) else None for value in values.tolist()]
