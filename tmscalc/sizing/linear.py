"""A linear picture of cost and margins around one design, and the best step that it promises."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from tmscalc.sizing.space import PENALTY, Design, Search, Trial

_PROBE = 1e-2  # relative change for a slope; well above the simulation's own noise
_NOISE = 1e-7
_AIM = 1e-4  # steps aim this far inside a limit, so that curvature leaves them on the right side
_OVERSHOOT = 1.05
_LARGEST_CORRECTION = 0.25


@dataclass(frozen=True)
class Tangent:
    """One margin near the point `origin`, as a linear function of the spans' values."""

    limit: Hashable
    origin: np.ndarray
    margin: float
    slopes: np.ndarray

    def at(self, point: np.ndarray) -> float:
        return self.margin + float(self.slopes @ (point - self.origin))


@dataclass(frozen=True)
class Picture:
    trial: Trial
    point: np.ndarray
    cost_slopes: np.ndarray
    tangents: list[Tangent]


@dataclass(frozen=True)
class Move:
    """A change of one choice, with what came of making it alone."""

    field: str
    changes: Design
    trial: Trial


@dataclass(frozen=True)
class Step:
    point: np.ndarray
    moves: tuple[int, ...]
    promise: float
    """The expected relative change of cost, plus the penalty for limits still broken."""


def linearise(search: Search, trial: Trial) -> Picture:
    point = point_of(search, trial.design)
    here = trial.outcome
    cost_slopes = np.zeros(len(point))
    slopes = {limit: np.zeros(len(point)) for limit in here.margins}
    for index, span in enumerate(search.spans):
        # Downwards, since that is the cheap way, and a limit that is held may have no slope the other way.
        probe = _PROBE * point[index] * (-1 if point[index] * (1 - _PROBE) >= span.low else 1)
        there = search.trial({**trial.design, span.field: point[index] + probe}).outcome
        lost = here.margins.keys() - there.margins.keys()  # as when the probe leaves no repeating cycle
        if (there.gaps > here.gaps or lost) and span.low <= point[index] - probe <= span.high:
            probe = -probe
            there = search.trial({**trial.design, span.field: point[index] + probe}).outcome
        cost_slopes[index] = (there.cost - here.cost) / probe
        for limit, margin in here.margins.items():
            change = there.margins.get(limit, max(margin, 0)) - margin
            slopes[limit][index] = change / probe if abs(change) > _NOISE else 0
    tangents = [Tangent(limit, point, here.margins[limit], slopes[limit]) for limit in slopes]
    return Picture(trial, point, cost_slopes, tangents)


def best_step(
    search: Search,
    picture: Picture,
    reach: np.ndarray,
    remembered: Sequence[Tangent] = (),
    moves: Sequence[Move] = (),
    refused: Sequence[tuple[int, ...]] = (),
) -> Step | None:
    """The best step within a factor exp(`reach`) of each value, with at most one of `moves` for a field.

    The unknowns are each span's relative change, a switch for each move, and each limit's shortfall.
    No set of moves in `refused` is offered again.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    point, here = picture.point, picture.trial.outcome
    tangents = [*picture.tangents, *remembered]
    known = {tangent.limit for tangent in tangents}
    only_after_moves = {
        limit: None for move in moves for limit in move.trial.outcome.margins if limit not in known
    }
    tangents += [Tangent(limit, point, 0.0, np.zeros(len(point))) for limit in only_after_moves]
    spans, switches, limits = len(point), len(moves), len(tangents)

    margins = np.array([tangent.at(point) for tangent in tangents])
    slopes = np.array([tangent.slopes * point for tangent in tangents]).reshape(limits, spans)
    effects = np.array([[_effect(move, picture, t.limit) for move in moves] for t in tangents])
    rows = np.hstack([slopes, effects.reshape(limits, switches), np.eye(limits)])
    aims = np.where((margins < 0) & slopes.any(axis=1), _AIM, np.clip(margins, 0, _AIM))
    constraints = [LinearConstraint(rows, aims - margins, np.inf)] if limits else []

    def on_switches(row: list[float], most: int) -> LinearConstraint:
        return LinearConstraint(np.concatenate([np.zeros(spans), row, np.zeros(limits)]), -np.inf, most)

    for name in dict.fromkeys(move.field for move in moves):
        constraints.append(on_switches([float(move.field == name) for move in moves], 1))
    for taken in refused:
        constraints.append(on_switches([1 if i in taken else -1 for i in range(switches)], len(taken) - 1))

    lowest = np.maximum(np.exp(-reach), [span.low for span in search.spans] / point) - 1
    highest = np.minimum(np.exp(reach), [span.high for span in search.spans] / point) - 1
    prices = [
        picture.cost_slopes * point / here.cost,
        [move.trial.outcome.cost / here.cost - 1 for move in moves],
        [PENALTY * search.weight(tangent.limit) for tangent in tangents],
    ]
    answer = milp(
        np.concatenate(prices),
        constraints=constraints,
        integrality=np.repeat([0, 1, 0], [spans, switches, limits]),
        bounds=Bounds(
            np.concatenate([lowest, np.zeros(switches + limits)]),
            np.concatenate([highest, np.ones(switches), np.full(limits, np.inf)]),
        ),
        options={"presolve": False, "node_limit": 500},
    )
    if answer.x is None:
        return None
    # A value that changes nothing stays put, rather than jump to whichever bound the solver left it at.
    matters = slopes.any(axis=0) | (picture.cost_slopes != 0)
    stepped = point * (1 + np.where(matters, answer.x[:spans], 0))
    stepped = np.clip(stepped, [span.low for span in search.spans], [span.high for span in search.spans])
    taken = tuple(int(i) for i in np.flatnonzero(answer.x[spans : spans + switches] > 0.5))
    return Step(stepped, taken, float(answer.fun))


def correction(search: Search, picture: Picture, trial: Trial) -> Design | None:
    """The least move, if any, that mends a trial's broken limits by a nearby picture's slopes."""
    from scipy.optimize import linprog

    point = point_of(search, trial.design)
    known = {tangent.limit: tangent.slopes * point for tangent in picture.tangents}
    limits = [limit for limit in trial.outcome.margins if search.weight(limit)]
    margins = np.array([trial.outcome.margins[limit] for limit in limits])
    slopes = np.array([known.get(limit, np.zeros(len(point))) for limit in limits]).reshape(-1, len(point))
    needed = np.where(margins < 0, _AIM - _OVERSHOOT * margins, np.minimum(_AIM - margins, 0))
    prices = abs(picture.cost_slopes * point) / trial.outcome.cost + _AIM
    room = [span.high / value - 1 for span, value in zip(search.spans, point, strict=True)]
    room += [1 - span.low / value for span, value in zip(search.spans, point, strict=True)]
    bounds = [(0, min(max(most, 0), _LARGEST_CORRECTION)) for most in room]
    answer = linprog(np.tile(prices, 2), np.hstack([-slopes, slopes]), -needed, bounds=bounds)
    if not answer.success:
        return None
    up, down = answer.x.reshape(2, -1)
    return design_at(search, trial.design, point * (1 + up - down))


def _effect(move: Move, picture: Picture, limit: Hashable) -> float:
    before = picture.trial.outcome.margins.get(limit, 0.0)
    return move.trial.outcome.margins.get(limit, max(before, 0)) - before


def point_of(search: Search, design: Design) -> np.ndarray:
    return np.array([design[span.field] for span in search.spans], dtype=float)


def design_at(search: Search, design: Design, point: np.ndarray) -> Design:
    return {**design, **{span.field: float(value) for span, value in zip(search.spans, point, strict=True)}}
