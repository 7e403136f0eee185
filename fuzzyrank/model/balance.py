"""The balance of supply and demand in a table or a network whose supplies are soft.

A tolerance p lets a supply s grow to  s + (1 - h) p  at the level h. So which side is met in full
may depend on the level. With hard demands, the constraints are

    while the supplies fall short    Σ_j x_ij  = s_i + (1 - h) p_i,   Σ_i x_ij <= demand_j;
    once they cover the demands      Σ_j x_ij <= s_i + (1 - h) p_i,   Σ_i x_ij >= demand_j.

Each ranking may rank the margins in its own way, which gives a *constraint set*. In the methods,
`sets` are positions of constraint sets.
"""

import math
from dataclasses import dataclass

import numpy as np

from fuzzyrank.arrays import Indices, Ints, Mask, Numbers
from fuzzyrank.fuzzy.arithmetic import Number, clean_sum


@dataclass(frozen=True, eq=False, kw_only=True)
class SoftSupplies:
    """How far the supplies fall short in each constraint set, and how much they may grow."""

    supply_rows: slice
    demand_rows: slice
    shortage: Numbers  # (constraint sets,): the total demand minus the total supply
    spare: Numbers  # (constraint sets,): the total tolerance of the supplies

    def cover(self, sets: Indices, levels: Numbers) -> Mask:
        """Return whether the relaxed supplies of each set cover its demands at its level."""
        spare = self.spare[sets]
        surplus = clean_sum((1 - levels) * spare, -self.shortage[sets])
        return np.asarray((spare > 0) & (surplus >= 0))

    def covering_share(self, constraint_set: int) -> Number:
        """Return the share of their tolerances at which the supplies just cover the demands."""
        share: Number = self.shortage[constraint_set] / self.spare[constraint_set]
        return share

    def lower_limits(
        self, sets: Indices, is_covered: Mask, lower: Numbers, upper: Numbers
    ) -> tuple[Numbers, Ints]:
        """Return the lower limits of these sets, and the direction in which a tolerance moves each.

        The lower limit of a supply first rises (1), and then is dropped. That of a demand falls
        (-1), or stays where it is (0) if the table is short as it was written.
        """
        lower = lower.copy()
        lower[is_covered, self.supply_rows] = -math.inf
        lower[is_covered, self.demand_rows] = upper[is_covered, self.demand_rows]
        direction = np.full(lower.shape, -1)
        direction[:, self.supply_rows] = 1
        # If a short table could also miss its demands, a lower level would ship less.
        direction[self.shortage[sets] > 0, self.demand_rows] = 0
        return lower, direction
