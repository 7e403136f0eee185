"""A basis in the problem's own terms, and the change from one to another."""

from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple, Self

import numpy as np

from fuzzyrank.arithmetic import Array, Number
from fuzzyrank.problem import from_parts
from fuzzyrank.simplex.certificate import Vertex
from fuzzyrank.simplex.standard_form import StandardForm
from fuzzyrank.trapezoid import Trapezoid


class Change(NamedTuple):
    """`flipped` variables are nonbasic in both bases, at different bounds."""

    entered: tuple[str, ...] = ()
    left: tuple[str, ...] = ()
    flipped: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class NamedBasis:
    """For each variable and slack: its value, and whether it is basic."""

    names: tuple[str, ...]
    values: Array
    basic: Array

    @classmethod
    def of(cls, form: StandardForm, vertex: Vertex) -> Self:
        basic = np.zeros(len(form.names), dtype=bool)
        basic[form.owner[vertex.basis]] = True
        return cls(form.names, form.named_values(vertex.x), basic)

    def change_from(self, other: Self) -> Change:
        flipped = ~(self.basic | other.basic) & (self.values != other.values)
        masks = (self.basic > other.basic, self.basic < other.basic, flipped)
        return Change(*(tuple(compress(self.names, mask.tolist())) for mask in masks))


def variable_values(form: StandardForm, x: Array) -> dict[str, Number]:
    return dict(zip(form.problem.variables, form.named_values(x).tolist(), strict=False))


def basic_names(form: StandardForm, vertex: Vertex) -> tuple[str, ...]:
    return tuple(form.names[j] for j in form.owner[vertex.basis].tolist())


def fuzzy_objective(form: StandardForm, x: Array) -> Trapezoid:
    constant: Number = form.constant
    return from_parts(form.costs @ x) + constant
