"""One plain description of a plot, in SI. Pages draw it with plotly.js, and PDFs with matplotlib."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np

from tmscalc.units import Kind, UnitSystem, display_unit, from_si, unit_label

# The Okabe-Ito colours, which stay apart under every common kind of colour blindness.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5b4b8a", "#333333")
BLUE, VERMILION, GREEN, PINK, ORANGE, SKY, VIOLET, BLACK = PALETTE
GREY = "#7a8794"

Numbers = Sequence[float | None] | np.ndarray
Dash = Literal["solid", "dash", "dot", "dashdot"]
Symbol = Literal["circle", "square", "diamond", "triangle-up", "x", "circle-open"]


def colour_at(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


@dataclass(frozen=True)
class Axis:
    """`kind` converts to the reader's units, unless `unit` fixes one. `limits` are in SI."""

    title: str = ""
    kind: Kind | None = None
    _: KW_ONLY
    log: bool = False
    from_zero: bool = False
    limits: tuple[float, float] | None = None
    unit: str | None = None

    def unit_in(self, units: UnitSystem) -> str:
        return self.unit or (display_unit(self.kind, units) if self.kind else "")

    def label(self, units: UnitSystem) -> str:
        unit = unit_label(self.unit_in(units))
        return f"{self.title} ({unit})" if unit else self.title

    def shown(self, values: Numbers | Sequence[Numbers] | float, units: UnitSystem) -> np.ndarray:
        """SI values as the axis shows them. None becomes NaN, which leaves a gap."""
        numbers = np.asarray(values, dtype=float)
        return from_si(numbers, self.unit_in(units), self.kind) if self.kind else numbers


@dataclass(frozen=True)
class Series:
    """With no `colour`, a series takes the next of the palette. `secondary` reads it on `Chart.y2`."""

    name: str
    _: KW_ONLY
    colour: str | None = None
    legend: bool = True
    secondary: bool = False


@dataclass(frozen=True)
class Line(Series):
    x: Numbers
    y: Numbers
    _: KW_ONLY
    dash: Dash = "solid"
    markers: bool = False
    steps: bool = False
    labels: Sequence[str] | None = None


@dataclass(frozen=True)
class Points(Series):
    """`labels` show on hovering, and beside the points if `labelled`. A click follows `links`."""

    x: Numbers
    y: Numbers
    _: KW_ONLY
    symbol: Symbol = "circle"
    size: float = 9
    labels: Sequence[str] | None = None
    labelled: bool = False
    links: Sequence[str] | None = None


@dataclass(frozen=True)
class Band(Series):
    """The shaded area between two curves."""

    x: Numbers
    low: Numbers
    high: Numbers


@dataclass(frozen=True)
class Region(Series):
    """A shaded polygon, such as the area that a pump covers."""

    x: Numbers
    y: Numbers
    _: KW_ONLY
    link: str | None = None


@dataclass(frozen=True)
class Span(Series):
    """A shaded stretch of the x axis, over the plot's whole height."""

    start: float
    end: float


@dataclass(frozen=True)
class Rule(Series):
    """A dashed line across the plot at one `x` or one `y`, such as a limit."""

    _: KW_ONLY
    x: float | None = None
    y: float | None = None


@dataclass(frozen=True)
class Bars(Series):
    """Values are read on the y axis, or on the x axis if `horizontal`."""

    labels: Sequence[str]
    values: Numbers
    _: KW_ONLY
    horizontal: bool = False


@dataclass(frozen=True)
class Contour(Series):
    """`z[row][column]` lies at `y[row]`, `x[column]`."""

    x: Numbers
    y: Numbers
    z: Sequence[Numbers] | np.ndarray
    scale: Axis


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    _: KW_ONLY
    y2: Axis | None = None
    stacked: bool = False
    height: int = 360
    note: str = ""

    def y_axis_of(self, series: Series) -> Axis:
        return self.y2 if series.secondary and self.y2 else self.y

    def coloured(self) -> list[tuple[Series, str]]:
        """Each series with its colour. Rules and spans are grey unless they name one."""
        pairs, taken = [], 0
        for series in self.series:
            colour = series.colour or (GREY if isinstance(series, Rule | Span) else None)
            pairs.append((series, colour or colour_at(taken)))
            taken += colour is None
        return pairs
