"""The atlas over all the monotone additive rankings of trapezoids.

Such a ranking is four weights on the corners that are at least 0 and sum to 1. So these rankings
form a tetrahedron. The rankings that pick one solution form a convex *region* of it: the cell below
that solution's plane in the envelope. This module reads the regions off a finished search.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fuzzyrank.analysis.atlas.envelope import Envelope, Mix
from fuzzyrank.analysis.atlas.search import DIGITS, EnvelopeSearch
from fuzzyrank.fuzzy.arithmetic import Number, as_float, as_fraction, exact_text
from fuzzyrank.fuzzy.shape import TRAPEZOID, Shape
from fuzzyrank.fuzzy.trapezoid import NOTATIONS
from fuzzyrank.plugin.label import write_label
from fuzzyrank.status import Status


@dataclass(frozen=True)
class Region:
    """The rankings that pick one solution. A number is None until the search has proved it."""

    solution: int
    share: float | None  # of the volume of the tetrahedron
    witness: str  # the label of one ranking that picks the solution
    worst_regret: float | None  # of the solution, under any ranking that has an optimum


def search_boundary(search: EnvelopeSearch) -> None:
    """Find the solutions that only rankings on the boundary pick, such as core-midpoint may.

    There, the tie-break can favour a solution that wins nowhere inside. Its choice is the same all
    over one face of the envelope, so one solve at the centre of each boundary face is enough.
    """
    envelope = search.envelope
    if search.infeasible or not envelope.has_plane:
        return
    for points in sorted(set(_boundary_faces(envelope))):
        shared_planes = set.intersection(*(envelope.faces_of(point) for point in points))
        # If the pick at a vertex stays optimal across the face, it is the least fuzzy there too.
        picked_planes = (search.planes.get(search.picks[point]) for point in points)
        if not any(plane in shared_planes for plane in picked_planes):
            search.pick_at(_centre([envelope.mix(point) for point in points]))


def _boundary_faces(envelope: Envelope) -> Iterator[tuple[int, ...]]:
    """Yield each polygon in which a plane meets a wall, and each edge of it, as their points."""

    def faces_through(points: set[int]) -> set[int]:
        return set().union(*map(envelope.faces_of, points))

    for wall in envelope.walls:
        on_wall = envelope.points_on(wall)
        for plane in faces_through(on_wall) - envelope.walls:
            polygon = on_wall & envelope.points_on(plane)
            # The wall and the plane themselves give the whole polygon, and other faces its edges.
            for face in faces_through(polygon):
                shared = polygon & envelope.points_on(face)
                if len(shared) > 1:
                    yield tuple(sorted(shared))


def regions_of(search: EnvelopeSearch, complete: bool) -> list[Region]:
    """Return a region for each solution that was found, with the largest share first."""
    if not search.found_at:
        return []
    regrets = _worst_regrets(search) if complete else {}
    regions = []
    for solution, found_at in search.found_at.items():
        plane = search.planes.get(solution)
        cell = [] if plane is None else sorted(search.envelope.points_on(plane))

        # Even in a search that stopped early, a cell is final once all its vertices are settled.
        share = 0.0 if complete else None
        if cell and all(point in search.picks for point in cell):
            share = volume(search.envelope, cell)

        short_mix = _short_mix(search, solution, cell) if share else None
        if short_mix:
            witness = weights_label(short_mix, exact=True)
        else:
            witness = weights_label(found_at, search.exact)
        regions.append(Region(solution, share, witness, regrets.get(solution)))
    # The rounding keeps regions of equal size in the order in which they were found.
    return sorted(regions, key=lambda region: -round(region.share or 0, 12))


def shares_without_optimum(search: EnvelopeSearch) -> dict[Status, float]:
    """Return the share of the rankings with each status that has no optimum, however small."""
    if search.infeasible:
        return {Status.INFEASIBLE: 1.0}
    if not search.cuts:
        return {}
    supported = search.domain(Status.UNSUPPORTED)
    bounded = search.domain(Status.UNSUPPORTED, Status.UNBOUNDED)
    supported_share = volume(supported, supported.points)
    bounded_share = volume(bounded, bounded.points)
    shares = {
        Status.UNSUPPORTED: 1 - supported_share,
        Status.UNBOUNDED: supported_share - bounded_share,
    }
    present = {cut.status for cut in search.cuts}
    return {status: max(share, 0.0) for status, share in shares.items() if status in present}


def volume(envelope: Envelope, cell: Sequence[int]) -> float:
    """Return the share of the tetrahedron that lies below these points of the envelope."""
    from scipy.spatial import ConvexHull, QhullError

    # Points that all lie on a second face too are flat.
    if len(cell) < 4 or len(set.intersection(*map(envelope.faces_of, cell))) > 1:
        return 0.0
    # Three weights fix the fourth. In those coordinates, the tetrahedron has the volume 1/6.
    points = np.array([envelope.rounded_mix(point)[:3] for point in cell])
    if np.linalg.matrix_rank(points - points[0], tol=1e-12) < 3:  # a sliver left by rounding
        return 0.0
    try:
        hull = ConvexHull(points)
    except QhullError:  # some points are only a rounding error apart, so Qhull may move them
        hull = ConvexHull(points, qhull_options="QJ")
    return min(6 * float(hull.volume), 1.0)


def _short_mix(search: EnvelopeSearch, solution: int, cell: Sequence[int]) -> Mix | None:
    """Return weights with few digits under which the solution wins outright, if there are any.

    They are the centre of its cell, rounded, so that a reader can type them.
    """
    centre = np.mean([search.envelope.rounded_mix(point) for point in cell], axis=0)
    for digits in (2, 3, 4, 6, 9, 12, 15):
        mix = tuple(as_fraction(share) for share in centre.round(digits))
        has_optimum = not isinstance(search.best_at(mix), Status)
        if has_optimum and search.wins_outright(solution, mix):
            return mix
    return None


def _worst_regrets(search: EnvelopeSearch) -> dict[int, float]:
    """Return the worst regret of each solution, over the rankings that have an optimum.

    Regret is convex in the weights, so it is worst at a vertex of the set of those rankings.
    """
    domain = search.domain(Status.UNSUPPORTED, Status.UNBOUNDED)
    mixes = np.array([domain.mix(point) for point in domain.points], dtype=search.weights.dtype)
    weights = mixes.reshape(-1, len(search.weights)) @ search.weights  # (vertices, parts)
    solutions = list(search.found_at)
    ranks = search.numbering.parts[solutions] @ weights.T  # (solutions, vertices)
    regrets = (ranks.max(axis=0) - ranks).max(axis=1, initial=0)
    return dict(zip(solutions, map(as_float, regrets), strict=True))


def _centre(mixes: Sequence[Mix]) -> Mix:
    return tuple(sum(shares, Fraction(0)) / len(mixes) for shares in zip(*mixes, strict=True))


def weights_label(mix: Sequence[Number], exact: bool, shape: Shape = TRAPEZOID) -> str:
    """Return the label of the ranking that has these weights on the corners.

    Weights that are not `exact` are rounded to the digits that mean something.
    """
    weights = [as_fraction(share if exact else round(float(share), DIGITS)) for share in mix]
    if shape != TRAPEZOID:
        return shape.formula(weights, exact_text)
    return write_label("weights", dict(zip(NOTATIONS["corners"], weights, strict=True)))
