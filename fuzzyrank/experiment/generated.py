"""The recipe for one generated problem, and the seed that its generator gets."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from fuzzyrank.errors import Unsupported
from fuzzyrank.model.feasibility import as_stated, with_feasibility
from fuzzyrank.model.fuzzify import Fuzziness, fuzzify
from fuzzyrank.model.problem import Problem
from fuzzyrank.model.rule import Rule
from fuzzyrank.model.widening import widened
from fuzzyrank.plugin.label import Argument, parse_label, write_argument, write_label
from fuzzyrank.plugin.manager import Plugins


class Call(NamedTuple):
    """A generator's label, taken apart."""

    name: str
    size: tuple[int, int] | None  # its parameters `rows` and `columns`, if it has both
    others: Mapping[str, Argument]
    entropy: tuple[int, ...]  # what the name and all the parameters add to the seed


@lru_cache(maxsize=1024)
def _call(label: str) -> Call:
    name, arguments = parse_label(label, "generator")
    entropy = [zlib.crc32(name.encode())]
    for value in arguments.values():
        is_natural = type(value) is int and value >= 0
        entropy.append(
            cast(int, value) if is_natural else zlib.crc32(write_argument(value).encode())
        )

    rows = arguments.get("rows")
    columns = arguments.get("columns")
    if not (type(rows) is int and type(columns) is int):
        return Call(name, None, arguments, tuple(entropy))
    others = {key: value for key, value in arguments.items() if key not in ("rows", "columns")}
    return Call(name, (rows, columns), others, tuple(entropy))


@dataclass(frozen=True, slots=True)
class Generated:
    """The recipe for one generated problem.

    It is small, so a worker gets it, and not the problem.
    """

    label: str  # of the generator, with every parameter
    seed: int
    instance: int
    fuzziness: Fuzziness | None = None
    relax: bool = False
    feasibility: Rule | None = None
    widen: Fraction | None = None

    @property
    def call(self) -> Call:
        return _call(self.label)

    @property
    def stem(self) -> str:
        """The problem's name, such as diet-5x8-001 or ring(nodes=5)-001."""
        name, size, others, _ = self.call
        if size:
            name += "-{}x{}".format(*size)
        return f"{write_label(name, others)}-{self.instance:03}"

    @property
    def cells(self) -> dict[str, object]:
        """The cells of problems.csv that say how it was generated."""
        name, size, others, _ = self.call
        rows, columns = size or (None, None)
        return {
            "generator": name,
            "generator_rows": rows,
            "generator_columns": columns,
            "generator_parameters": "; ".join(
                f"{key}={write_argument(a)}" for key, a in others.items()
            )
            or None,
            "seed": self.seed,
            "instance": self.instance,
        }

    def make(self, name: str, plugins: Plugins) -> Problem:
        """Call the generator, and return its problem under this name. Raises FuzzyrankError."""
        generator = plugins.function("generator", self.label)
        # Each instance has its own stream, so a larger count leaves the earlier ones as they are.
        bits = np.random.PCG64([*self.call.entropy, self.instance, self.seed])
        try:
            problem = generator(np.random.Generator(bits))
        except Unsupported as reason:
            raise generator.fault(f"made no problem: {reason}") from None
        if not isinstance(problem, Problem):
            kind = type(problem).__name__
            raise generator.fault(f"returned a value of the type {kind}; it must return a Problem")
        integers = () if self.relax else problem.integer_variables
        rule = self.feasibility or problem.feasibility
        problem = replace(as_stated(problem), name=name, integer_variables=integers)
        if self.fuzziness:
            problem = fuzzify(problem, self.fuzziness)
        return with_feasibility(widened(problem, self.widen), rule)
