"""The upper envelope of linear functions over a simplex, kept exactly as functions are added.

A *mix* λ is a point of the simplex: shares that are at least 0 and sum to 1. Each solution has a
rank that is linear in λ, which is a *plane* over the simplex. The envelope is the highest plane at
each mix. A *wall* cuts off the mixes that have no optimum.

The space above the envelope is a cone of points (λ, t), if λ is allowed any positive sum. The
extreme rays of that cone are the vertices of the envelope, and one more that points straight up.
They are kept by the double description method: a new plane or wall removes the vertices beyond it,
and makes a new one on each edge that it crosses.

All this is done in integers. Unlike a convex hull in floats, it needs no interior point, and it has
no trouble with the flat and degenerate cells that are common here.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count
from operator import mul

from fuzzyrank.fuzzy.arithmetic import as_python_integers

Mix = tuple[Fraction, ...]  # shares of the simplex's corners, with sum 1

_VERTICAL = 0  # the number of the ray that points straight up


class Envelope:
    """The envelope over a simplex that has so many corners.

    Its vertices are called *points*. Walls and planes are its *faces*. Both are known by number.
    """

    def __init__(self, corners: int) -> None:
        self._corners = corners
        self._unused_numbers = count(_VERTICAL + 1)
        # The first faces are the walls λ_k >= 0. After them comes t >= 0, which the first plane
        # will replace.
        self.walls = set(range(corners))
        self.has_plane = False
        self._coordinates = {_VERTICAL: (0,) * corners + (1,)}  # (λ, t), up to a positive factor
        self._faces_of = {_VERTICAL: set(range(corners))}
        self._points_on = [{_VERTICAL} for _ in range(corners)] + [set()]
        for corner in range(corners):
            unit = tuple(int(k == corner) for k in range(corners + 1))
            self._add_point(unit, set(range(corners + 1)) - {corner})

    @property
    def points(self) -> list[int]:
        return [point for point in self._coordinates if point != _VERTICAL]

    def __contains__(self, point: int) -> bool:
        return point in self._coordinates

    def mix(self, point: int) -> Mix:
        """Return the mix that lies below a point."""
        *shares, _ = self._coordinates[point]
        total = sum(shares)
        return tuple(Fraction(share, total) for share in shares)

    def rounded_mix(self, point: int) -> list[float]:
        """Return the mix that lies below a point, in floats."""
        *shares, _ = self._coordinates[point]
        total = sum(shares)
        return [share / total for share in shares]

    def height(self, point: int) -> Fraction:
        """Return the value of the envelope at a point."""
        *shares, height = self._coordinates[point]
        return Fraction(height, sum(shares))

    def points_on(self, face: int) -> set[int]:
        return self._points_on[face] - {_VERTICAL}

    def faces_of(self, point: int) -> set[int]:
        return self._faces_of[point]

    def add_wall(self, values: Sequence[Fraction]) -> list[int]:
        """Keep only the mixes λ with values·λ <= 0, and return the points that this makes."""
        self.walls.add(len(self._points_on))
        normal = [-value for value in values] + [Fraction(0)]
        return self._cut(_as_integers(normal), self._coordinates)

    def add_plane(self, values: Sequence[Fraction], below: int) -> tuple[int, list[int]]:
        """Raise the envelope to the plane t = values·λ, which passes above the point `below`.

        Return the number of the plane, and the points that this makes.
        """
        if self.has_plane:
            plane = len(self._points_on)
            normal = [-value for value in values] + [Fraction(1)]
            return plane, self._cut(_as_integers(normal), [below])

        # The first plane takes the place of t >= 0, so each point only moves up or down to it.
        self.has_plane = True
        for point in self.points:
            mix = self.mix(point)
            self._coordinates[point] = _as_integers([*mix, dot(values, mix)])
        return self._corners, []

    def _cut(self, normal: tuple[int, ...], starts: Iterable[int]) -> list[int]:
        """Add the face normal·(λ, t) >= 0, and return the points that it makes.

        The points beyond it are connected by edges. So a walk from those among `starts` finds them
        all, without a look at the rest of the envelope.
        """

        def side_of(point: int) -> int:
            return int(sum(map(mul, normal, self._coordinates[point])))

        side = {point: side_of(point) for point in starts}
        outside = [point for point, value in side.items() if value < 0]
        crossings = []
        for point in outside:  # the list grows as the walk goes on
            for neighbour in self._neighbours(point):
                if neighbour not in side:
                    side[neighbour] = side_of(neighbour)
                    if side[neighbour] < 0:
                        outside.append(neighbour)
                if side[neighbour] > 0:
                    # This positive combination of the two ends lies exactly on the new face.
                    ends = zip(self._coordinates[point], self._coordinates[neighbour], strict=True)
                    crossing = [side[neighbour] * a - side[point] * b for a, b in ends]
                    crossings.append((crossing, self._faces_of[point] & self._faces_of[neighbour]))

        new_face = len(self._points_on)
        self._points_on.append({point for point, value in side.items() if value == 0})
        for point in self._points_on[new_face]:
            self._faces_of[point].add(new_face)
        for point in outside:
            del self._coordinates[point]
            for face in self._faces_of.pop(point):
                self._points_on[face].remove(point)
        return [self._add_point(crossing, faces | {new_face}) for crossing, faces in crossings]

    def _neighbours(self, point: int) -> list[int]:
        """Return the points that share an edge with this one.

        Two points share an edge if no third point lies on all the faces that they have in common.
        """
        faces = self._faces_of[point]
        faces_of_an_edge = self._corners - 1
        # A neighbour lies on at least that many of the point's faces. So it is found even if one
        # fewer than that are skipped, and the faces with the most points are the ones to skip.
        by_size = sorted(faces, key=lambda face: len(self._points_on[face]))
        searched = by_size[: len(faces) - faces_of_an_edge + 1]
        candidates = set().union(*(self._points_on[face] for face in searched)) - {point}

        in_common = {}
        for other in candidates:
            common = faces & self._faces_of[other]
            if len(common) >= faces_of_an_edge:
                in_common[other] = common
        return sorted(
            other
            for other, common in in_common.items()
            if not any(third != other and common <= its for third, its in in_common.items())
        )

    def _add_point(self, coordinates: Sequence[int], faces: set[int]) -> int:
        """Add a point that lies on these faces, and return its number."""
        point = next(self._unused_numbers)
        divisor = math.gcd(*coordinates)  # or the integers would grow with every cut
        self._coordinates[point] = tuple(value // divisor for value in coordinates)
        self._faces_of[point] = faces
        for face in faces:
            self._points_on[face].add(point)
        return point


def dot(values: Sequence[Fraction], mix: Sequence[Fraction]) -> Fraction:
    """Return values·λ for the mix λ."""
    return sum(map(mul, values, mix), Fraction(0))


def _as_integers(values: Sequence[Fraction]) -> tuple[int, ...]:
    """Return the least positive multiple of a vector that clears all its denominators."""
    numerators, _ = as_python_integers(values)
    return tuple(numerators)
