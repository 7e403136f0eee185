"""Plans that are optimal for two rankings, although neither ranking reports them.

The plan has changed between two rankings only if *no* plan is optimal for both. Comparing the two
reported plans is not enough, because each may be one of many optima. So where both rankings have
ties, one more program shows whether their sets of optimal plans meet. Most pairs are settled
without it.
"""

from functools import cache, partial
from typing import NamedTuple

import numpy as np

from fuzzyrank.analysis.crisp.equivalent import CrispEquivalent
from fuzzyrank.analysis.decisions import NO_PAIRS
from fuzzyrank.analysis.integer_ties import best_for_both, other_integers, with_integers_fixed
from fuzzyrank.analysis.optimal_face import Face, have_common_plan
from fuzzyrank.analysis.plan import Plan
from fuzzyrank.analysis.ranked_answers import RankedAnswers
from fuzzyrank.analysis.regret import Regrets, regrets_of
from fuzzyrank.arrays import Indices, Mask, take_or
from fuzzyrank.fuzzy.arithmetic import to_gmp
from fuzzyrank.simplex.certificate import Vertex
from fuzzyrank.simplex.engine import Trust
from fuzzyrank.simplex.selection import Settings
from fuzzyrank.simplex.sweep import sweep
from fuzzyrank.status import FAILED

LARGEST_WHOLE_FLOAT = 2**52  # above it, the rows that ask for other integers cannot be written


class SharedOptima(NamedTuple):
    """Pairs of rankings, each given as two positions."""

    common: Indices  # (pairs, 2): they share an optimal plan, but neither reports a shared one
    undecided: Indices  # (pairs, 2): the search for such a plan failed


def faces_of(crisp: CrispEquivalent, answers: RankedAnswers) -> dict[int, Face]:
    """Return the optimal face of each ranking that has a tied column, by the ranking's position.

    Rankings with the same face share one object, so that work on it is done only once.
    """
    faces = {}
    for position, vertex in enumerate(answers.vertices):
        rankings = np.flatnonzero(answers.plan_of == position)
        ties = vertex.reduced_costs.ties(crisp.chains[rankings])  # (rankings, nonbasic columns)
        face_with: dict[bytes, Face] = {}
        for k in np.flatnonzero(ties.any(axis=1)).tolist():
            ranking = int(rankings[k])
            program = with_integers_fixed(crisp.program_of(ranking), vertex)
            faces[ranking] = face_with.setdefault(ties[k].tobytes(), Face(program, vertex, ties[k]))
    return faces


def common_plans(
    crisp: CrispEquivalent, answers: RankedAnswers, regrets: Regrets, settings: Settings
) -> SharedOptima:
    """Return the pairs of rankings whose optimal faces meet away from both reported plans."""
    faces = faces_of(crisp, answers)
    if len(faces) < 2:
        return SharedOptima(NO_PAIRS, NO_PAIRS)

    # In the square tables below, row i is the judge, and column j has the face and the plan.
    rankings = np.array(sorted(faces))
    cells = np.ix_(rankings, answers.plan_of[rankings])
    chains = to_gmp(crisp.chains[rankings])

    # If a judge values all the plans of a face alike, and the face's vertex does not have the
    # judge's optimal value, then no plan of that face has it.
    is_flat = {face: face.tied.ties(chains).all(axis=1) for face in set(faces.values())}
    is_ruled_out = np.array([is_flat[faces[k]] for k in rankings]).T & ~regrets.equal[cells]
    is_settled = is_ruled_out | regrets.optimal[cells]
    is_open = np.triu(~(is_settled | is_settled.T), 1)
    pairs = rankings[np.argwhere(is_open)]

    meet = cache(partial(have_common_plan, settings=settings))
    results = [meet(faces[i], faces[j]) for i, j in pairs.tolist()]
    common = [position for position, result in enumerate(results) if result]
    failed = [position for position, result in enumerate(results) if result is None]
    return SharedOptima(pairs[common], pairs[failed])


def common_integer_plans(
    crisp: CrispEquivalent,
    answers: RankedAnswers,
    regrets: Regrets,
    baseline: int,
    settings: Settings,
) -> SharedOptima:
    """Return the same as `common_plans`, for a problem with integers.

    Only the pairs with the baseline get a search of their own. Any other pair shares a plan if one
    of the plans that were met is optimal for both.
    """
    optimal = regrets.optimal  # (judges, plans)
    undecided = NO_PAIRS

    def shares_with_baseline(is_optimal: Mask) -> Mask:
        return np.asarray((is_optimal & is_optimal[baseline]).any(axis=1))

    both_have_plans = answers.has_plan & answers.has_plan[baseline]
    waiting = np.flatnonzero(both_have_plans & ~shares_with_baseline(optimal))
    if len(waiting) and not _is_sole_optimum(crisp, answers, baseline, len(waiting), settings):
        found = sweep(best_for_both(crisp, baseline, waiting), settings)
        new_plans = [_as_plan(vertex, like=answers.plans[0]) for vertex in found.vertices]
        optimal = regrets_of(crisp, answers, new_plans).optimal
        failed = waiting[FAILED[found.status] & ~shares_with_baseline(optimal)[waiting]]
        undecided = np.column_stack([failed, np.full_like(failed, baseline)])

    # A product of floats counts the plans that two judges share, much faster than a loop.
    as_numbers = optimal.astype(np.float32)
    share_a_plan = as_numbers @ as_numbers.T > 0
    is_reported = take_or(optimal.T, answers.plan_of, False)
    common = np.argwhere(np.triu(share_a_plan & ~(is_reported | is_reported.T)))
    return SharedOptima(common, undecided)


def has_other_integers(
    crisp: CrispEquivalent,
    answers: RankedAnswers,
    ranking: int,
    most_searches: int,
    settings: Settings,
) -> bool | None:
    """Return whether other integer values are also optimal under the ranking at this position.

    The result is None if so many searches do not tell, or if they cannot be trusted.
    """
    if answers.trust is Trust.DOUBTFUL:
        return None
    plan = answers.plans[answers.plan_of[ranking]]
    if max(map(abs, plan.integers)) >= LARGEST_WHOLE_FLOAT:
        return None

    programs = other_integers(crisp, ranking, plan)
    for program in programs[:most_searches]:
        found = sweep([program], settings)
        if found.failures or found.rays:
            return None
        for vertex in found.vertices:  # there is at most one
            is_optimal = regrets_of(crisp, answers, [_as_plan(vertex, like=plan)]).optimal
            if is_optimal[ranking, len(answers.plans)]:
                return True
        if found.trust is Trust.DOUBTFUL:
            return None
    return None if len(programs) > most_searches else False


def _is_sole_optimum(
    crisp: CrispEquivalent,
    answers: RankedAnswers,
    ranking: int,
    searches_saved: int,
    settings: Settings,
) -> bool:
    """Return whether a ranking is shown to have only one optimal plan.

    That would save some searches for common plans. If showing it takes as many, it is not tried.
    """
    position = answers.plan_of[ranking]
    if len(other_integers(crisp, ranking, answers.plans[position])) >= searches_saved:
        return False
    if answers.vertices[position].reduced_costs.ties(crisp.chains[ranking][None]).any():
        return False
    return has_other_integers(crisp, answers, ranking, searches_saved, settings) is False


def _as_plan(vertex: Vertex, like: Plan) -> Plan:
    """Return the vertex of a program that has more rows as a plan of the problem itself."""
    columns = vertex.x[: len(like.layout.signs)]
    return Plan.of_columns(like.layout, like.form, columns)
