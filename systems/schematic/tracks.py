"""Gives each node a column and each component a track, like headers with branches between them."""

import random
from collections import defaultdict
from dataclasses import dataclass
from graphlib import TopologicalSorter

from systems.schematic.graph import Circuit, Edge, Vertex, leaving_edges

SEARCH_EFFORT = 3000  # edges placed in all, while looking for an order of branches with no crossing


@dataclass(frozen=True)
class Grid:
    """A component is two columns long. Track 0 is the main line."""

    columns: dict[Vertex, int]
    tracks: dict[Edge, int]

    def headers(self) -> dict[Vertex, list[int]]:
        """The tracks that meet at each node, in order."""
        met = defaultdict(set)
        for edge, track in self.tracks.items():
            met[edge.start].add(track)
            met[edge.end].add(track)
        return {vertex: sorted(tracks) for vertex, tracks in met.items()}

    def crossings(self) -> int:
        passing = defaultdict(list)
        for edge, track in self.tracks.items():
            for column in range(self.columns[edge.start], self.columns[edge.end] + 1):
                passing[column].append((track, edge))
        return sum(
            met[0] <= track <= met[-1] and vertex not in (edge.start, edge.end)
            for vertex, met in self.headers().items()
            for track, edge in passing[self.columns[vertex]]
        )

    def flaws(self) -> float:
        """Crossings count most. A three-way valve should also take its bypass in at the side."""
        outlets = {edge.start: track for edge, track in self.tracks.items() if edge.leg == "to"}
        in_line = (edge.leg == "bypass" and outlets.get(edge.end) == at for edge, at in self.tracks.items())
        return self.crossings() + 0.4 * sum(in_line)


def grid_of(circuit: Circuit) -> Grid:
    columns, leaving = _columns(circuit), leaving_edges(circuit.edges)
    reach = _reach(circuit, columns)
    for edges in leaving.values():
        edges.sort(key=lambda edge: (edge.end not in reach, edge.leg == "bypass", edge.backwards))
    best = _stack(columns, leaving)
    fewest, shuffler = best.flaws(), random.Random(0)
    forks = [edges for edges in leaving.values() if len(edges) > 1]
    for _ in range(SEARCH_EFFORT // len(circuit.edges)):
        if not fewest or not forks:
            break
        fork = shuffler.choice(forks)
        before = fork.copy()
        shuffler.shuffle(fork)
        grid = _stack(columns, leaving)
        if (flaws := grid.flaws()) <= fewest:
            best, fewest = grid, flaws
        elif shuffler.random() < 0.8:  # a worse order is kept now and then, to get out of a dead end
            fork[:] = before
    return best


def _columns(circuit: Circuit) -> dict[Vertex, int]:
    """Each node as far left as what feeds it allows. Only the loop's ends lie in the outer columns."""
    arriving: dict[Vertex, list[Edge]] = defaultdict(list)
    for edge in circuit.edges:
        arriving[edge.end].append(edge)
    order = TopologicalSorter({end: [edge.start for edge in edges] for end, edges in arriving.items()})
    columns = {circuit.first: 0}
    for vertex in order.static_order():
        reached = (columns[edge.start] + edge.length for edge in arriving[vertex])
        columns[vertex] = max(reached, default=0 if vertex == circuit.first else 1)
    if circuit.last:
        inner = max(column for vertex, column in columns.items() if vertex != circuit.last)
        columns[circuit.last] = max(columns[circuit.last], inner + 1)
    return columns


def _reach(circuit: Circuit, columns: dict[Vertex, int]) -> set[Vertex | None]:
    """The nodes that lead on to the loop's end. A dead end must not take the main line."""
    reach: set[Vertex | None] = {circuit.last}
    for edge in sorted(circuit.edges, key=lambda edge: -columns[edge.start]):
        if edge.end in reach:
            reach.add(edge.start)
    return reach


def _stack(columns: dict[Vertex, int], leaving: dict[Vertex, list[Edge]]) -> Grid:
    """Walk depth first, laying each new run of components on the first track clear of all before it."""
    tracks: dict[Edge, int] = {}
    taken = [-1] * (max(columns.values()) + 1)
    placed: set[Vertex] = set()
    for source in columns:
        waiting = [] if source in placed else leaving[source][::-1]
        is_new = source not in placed
        placed.add(source)
        while waiting:
            run = [waiting.pop()]
            while (ends_open := run[-1].end not in placed) and leaving[run[-1].end]:
                placed.add(run[-1].end)
                onward, *others = leaving[run[-1].end]
                waiting += others[::-1]
                run.append(onward)
            placed.add(run[-1].end)
            left, right = columns[run[0].start], columns[run[-1].end]
            # Lines are held by the gap to the right of a column, so runs may meet end to end at a header.
            first, last = max(left - is_new, 0), right + ends_open
            track = max(taken[first:last]) + 1
            taken[first:last] = [track] * len(taken[first:last])
            tracks |= dict.fromkeys(run, track)
            is_new = False
    return Grid(columns, tracks)
