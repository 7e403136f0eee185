"""The shapes of fuzzy numbers, and the ways in which an array holds a number of each shape.

A shape has one *block* of corners, or two as an intuitionistic number has. It may also have
*degrees*, such as a height. An array holds the corners in one of three ways. For a trapezoid:

    corners    a1,    a2,       a3,       a4
    spreads    a2,    a3,       a2 - a1,  a4 - a3      (lower, upper, alpha, beta)
    parts      a2,    a3 - a2,  a2 - a1,  a4 - a3

A polygon has more steps on each side, listed from the core outwards. A second block adds, to each
side, how far each of its corners lies outside that of the first block. A single peak stands twice
in an array, so a triangle is held as a trapezoid.

The simplex carries parts. All but the first are widths, and those break ties, so they must never be
rounded differences of corners.

The methods here take and return arrays with one row for each of these values.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from fuzzyrank.arrays import Indices, Ints, Numbers
from fuzzyrank.errors import InputError
from fuzzyrank.fuzzy.arithmetic import exact_text

# The first two rows of parts: the left end of the core, and the core's width.
LOWER = 0
CORE = 1
# The degrees of a crisp number. A sum has, of its terms' degrees, the one furthest from these.
CERTAIN = {"w": 1, "u": 0, "T": 1, "I": 0, "F": 0}

MembershipLevels = tuple[Fraction, ...]  # the membership at each corner, up to the peak


class ShapeFamily(NamedTuple):
    """The shapes that a user means by one name, such as `polygonal`."""

    counts: Sequence[int]  # the numbers of corners that a block may have
    example: str
    blocks: int = 1
    degrees: tuple[str, ...] = ()

    @property
    def is_polygonal(self) -> bool:
        return self.counts[0] > 4


FAMILIES = {
    "pentagonal": ShapeFamily([5], "(1, 3, 5, 8, 10)"),
    "hexagonal": ShapeFamily([6], "(1, 3, 5, 6, 8, 10)"),
    "heptagonal": ShapeFamily([7], "(1, 2, 3, 5, 6, 8, 10)"),
    "octagonal": ShapeFamily([8], "(1, 2, 3, 5, 6, 8, 9, 10)"),
    "polygonal": ShapeFamily(range(5, 13), "(1, 3, 5, 6, 8, 10)"),
    "generalized": ShapeFamily([3, 4], "(1, 4, 9, 19; 0.5)", degrees=("w",)),
    "intuitionistic": ShapeFamily([3, 4], "(7, 8, 9; 6, 8, 10)", blocks=2),
    "intuitionistic-degrees": ShapeFamily([3, 4], "⟨(1, 2, 3); 0.7, 0.2⟩", degrees=("w", "u")),
    "neutrosophic": ShapeFamily([3, 4], "⟨(3, 4, 5, 6); 0.8, 0.2, 0.1⟩", degrees=("T", "I", "F")),
}


STRAIGHT_SIDED = [name for name, family in FAMILIES.items() if not family.is_polygonal]


def even_levels(count: int) -> MembershipLevels:
    """Return levels that rise in equal steps, for a block of so many corners."""
    steps = (count - 1) // 2
    return tuple(Fraction(k, steps) for k in range(steps + 1))


@dataclass(frozen=True)
class Shape:
    """The form of a fuzzy number, without its values."""

    count: int  # the corners in a block, as they are typed: 3 for a triangle
    levels: MembershipLevels | None  # None if they are not known
    blocks: int = 1
    degrees: tuple[str, ...] = ()  # their names

    @classmethod
    def of(cls, family: ShapeFamily, count: int, levels: MembershipLevels | None = None) -> "Shape":
        """Return the family's shape with so many corners.

        Papers agree on the levels of up to six.
        """
        levels = levels or (even_levels(count) if count <= 6 else None)
        return cls(count, levels, family.blocks, family.degrees)

    @cached_property
    def names(self) -> list[str]:
        """The names of the families that have this shape, narrowest first. A trapezoid has none."""
        return [
            name
            for name, family in FAMILIES.items()
            if self.count in family.counts
            and (family.blocks, family.degrees) == (self.blocks, self.degrees)
        ]

    @property
    def name(self) -> str:
        return self.names[0] if self.names else "trapezoidal"

    @cached_property
    def corner_names(self) -> tuple[str, ...]:
        """The names of the typed corners: a1, a2, …, and b1, b2, … for a second block."""
        return tuple(f"{b}{k + 1}" for b in "ab"[: self.blocks] for k in range(self.count))

    @cached_property
    def certain(self) -> tuple[Fraction, ...]:
        """The degrees that a crisp number has in this shape."""
        return tuple(Fraction(CERTAIN[name]) for name in self.degrees)

    @cached_property
    def half(self) -> int:
        """The number of corners on one side of a block, up to and including its peak."""
        return (self.count + 1) // 2

    @cached_property
    def size(self) -> int:
        """The number of values that an array holds for each number, without its degrees."""
        return 2 * self.half * self.blocks

    @cached_property
    def widened(self) -> list[int]:
        """The typed position of each corner in an array. For a triangle it is [0, 1, 1, 2]."""
        block = [*range(self.half), *range(self.count - self.half, self.count)]
        return [b * self.count + k for b in range(self.blocks) for k in block]

    @cached_property
    def typed(self) -> list[int]:
        """The position in an array of each typed corner. For a triangle it is [0, 1, 3]."""
        return [self.widened.index(k) for k in range(self.count * self.blocks)]

    @cached_property
    def left(self) -> slice:
        """The rows of parts for the left side: its steps, and then the gaps to a second block."""
        return slice(2, self.size // 2 + 1)

    @cached_property
    def right(self) -> slice:
        """The rows of parts for the right side, in the same order as those for the left."""
        return slice(self.size // 2 + 1, self.size)

    @cached_property
    def _differences(self) -> tuple[Indices, Indices]:
        """The corners that make each part, which is a greater corner minus a lesser one.

        The first part is only a corner, so the second array is shorter by one.
        """
        half = self.half
        second = 2 * half  # the position of the second block
        left = [(k, k - 1) for k in range(half - 1, 0, -1)]
        right = [(k, k - 1) for k in range(half + 1, second)]
        if self.blocks > 1:
            left += [(k, second + k) for k in range(half - 1, -1, -1)]
            right += [(second + k, k) for k in range(half, second)]
        greater, lesser = np.array([(half, half - 1), *left, *right]).T
        return np.concatenate([[half - 1], greater]), lesser

    def parts_of_corners(self, corners: Numbers) -> Numbers:
        greater, lesser = self._differences
        parts = corners.take(greater, axis=0)
        parts[CORE:] -= corners.take(lesser, axis=0)
        return parts

    def parts_of_steps(self, steps: Numbers) -> Numbers:
        """Return the parts of a single block, given its first corner and each step to the next
        one.
        """
        greater, _ = self._differences
        parts = steps.take(greater, axis=0)
        parts[LOWER] = steps[: self.half].sum(axis=0)
        return parts

    def parts_of_spreads(self, spreads: Numbers) -> Numbers:
        return np.array([spreads[LOWER], spreads[CORE] - spreads[LOWER], *spreads[2:]])

    def spreads_of_parts(self, parts: Numbers) -> Numbers:
        return np.array([parts[LOWER], parts[LOWER] + parts[CORE], *parts[2:]])

    def corners_of_spreads(self, spreads: Numbers) -> Numbers:
        lower, upper = spreads[:2]
        left = spreads[self.left]
        right = spreads[self.right]
        steps = self.half - 1
        left_corners = lower - left[:steps].cumsum(axis=0)  # from the core outwards
        right_corners = upper + right[:steps].cumsum(axis=0)
        first_block = np.array([*left_corners[::-1], lower, upper, *right_corners])
        if self.blocks == 1:
            return first_block
        gaps = np.concatenate([-left[steps:][::-1], right[steps:]])
        return np.concatenate([first_block, first_block + gaps])

    def mirrored(self, parts: Numbers) -> Numbers:
        """Return the parts of -ã, given those of ã. The two sides change places."""
        lower, core = parts[:2]
        return np.array([-(lower + core), core, *parts[self.right], *parts[self.left]])

    def reversed_blocks(self, values: Sequence[Any]) -> tuple[Any, ...]:
        """Return typed corners, or their weights, with each block in reverse order."""
        return (*values[: self.count][::-1], *values[self.count :][::-1])

    def part_weights(self, weights: Sequence[Any]) -> tuple[Any, ...]:
        """Return the weights on the parts that give the same sum as these on the typed corners."""
        if self.count % 2:  # the peak stands twice in an array, and each copy gets half its weight
            weights = [weights[k] / self.widened.count(k) for k in self.widened]
        return self._part_weights(weights)

    def _part_weights(self, weights: Sequence[Any]) -> tuple[Any, ...]:
        """Return the weights on the parts, given those on the corners of an array.

        The weight of a part is the total weight of the corners that move when it grows. For a
        trapezoid, the result is (w1 + w2 + w3 + w4,  w3 + w4,  -w1,  w4).
        """
        half = self.half
        first = weights[: 2 * half]
        second = weights[2 * half :]
        if self.blocks > 1:  # the second block moves with the first
            first = [a + b for a, b in zip(first, second, strict=True)]

        # A step moves all the corners beyond it. So the sums run from the outside in, and are then
        # reversed into the order of the parts. A gap moves only one corner of the second block.
        left_sums = list(accumulate(first[: half - 1]))
        right_sums = list(accumulate(reversed(first[half + 1 :])))
        left = [*reversed(left_sums), *reversed(second[:half])]
        right = [*reversed(right_sums), *second[half:]]
        return sum(first), sum(first[half:]), *(-weight for weight in left), *right

    def formula(self, weights: Sequence[Fraction], write: Callable[[Fraction], str]) -> str:
        """Return a weighted sum of the corners as text, such as '2 a1 - a4'."""
        return weighted_sum_text(dict(zip(self.corner_names, weights, strict=True)), write)

    @cached_property
    def pure_corners(self) -> list[list[Fraction]]:
        """The weights of the rankings a1, a2, …. Every weighted mean is a mix of these."""
        corners = range(self.count * self.blocks)
        return [[Fraction(k == j) for j in corners] for k in corners]

    @cached_property
    def tie_break(self) -> Ints:
        """The criteria that pick the least fuzzy of several optima, as weights on the parts.

        Each is to be maximised. For a trapezoid they are a1 - a4, then a2 - a3, and then -alpha:
        the narrowest support, the narrowest core, and the smallest left spread. Together with the
        rank, they fix z̃. Other shapes go on in the same way, with each cut from the outside in.
        """
        unit = np.eye(self.size, dtype=int)
        outer_block_first = unit.reshape(self.blocks, -1, self.size)[::-1]
        narrow_cuts = [
            self._part_weights(block[k] - block[-1 - k])
            for k in range(self.half)
            for block in outer_block_first
        ]
        small_left_steps = -unit[self.left]
        return np.array([*narrow_cuts, *small_left_steps])

    def joined(self, other: "Shape") -> "Shape":
        """Return the shape of a sum of numbers of two shapes, or raise InputError if they do not
        mix.

        A triangle is widened to a trapezoid, and a trapezoid takes the degrees of certainty.
        """
        if self == other:
            return self
        degrees = {self.degrees, other.degrees} - {()}
        if self.blocks != other.blocks or max(self.count, other.count) > 4 or len(degrees) > 1:
            raise InputError(f"{self} and {other} numbers do not mix; give all one shape")
        return Shape(max(self.count, other.count), self.levels, self.blocks, *degrees)

    def __str__(self) -> str:
        has_own_levels = self.count > 4 and self.levels and self.levels != even_levels(self.count)
        if has_own_levels:
            return f"{self.name} (levels {', '.join(map(exact_text, self.levels or ()))})"
        return f"{self.count}-cornered" if self.name == "polygonal" else self.name


TRAPEZOID = Shape(4, even_levels(4))


def shapes_of(names: Collection[str]) -> list[Shape]:
    """Return each shape that these families have, in the order of FAMILIES."""
    families = [family for name, family in FAMILIES.items() if name in names]
    shapes = (Shape.of(family, count) for family in families for count in family.counts)
    return list(dict.fromkeys(shapes))


def weighted_sum_text(weights: Mapping[str, Fraction], write: Callable[[Fraction], str]) -> str:
    """Return a sum of names with these weights as text, such as '2 a1 - a4'."""
    terms = []
    for name, weight in weights.items():
        if weight != 0:
            sign = "-" if weight < 0 else "+"
            factor = "" if abs(weight) == 1 else f"{write(abs(weight))} "
            terms.append(f"{sign} {factor}{name}")
    return " ".join(terms).removeprefix("+ ")
