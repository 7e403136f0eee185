"""What `check` says of a claimed total: which of the plan's totals it is, if it is any."""

from collections.abc import Iterator, Sequence

from fuzzyrank.analysis.claimed_total import ClaimIs
from fuzzyrank.api.check_conclusion import claim_text
from fuzzyrank.api.checking import CheckedPlan, CheckRow
from fuzzyrank.errors import counted, listing
from fuzzyrank.fuzzy.arithmetic import Number, as_float, short_text
from fuzzyrank.fuzzy.number import is_crisp
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.model.printed import Printed
from fuzzyrank.status import Status

_WORDS = {
    ClaimIs.OBJECTIVE: "the total",
    ClaimIs.RANKED_TOTAL: "the ranked total",
    ClaimIs.RANK: "the rank of the fuzzy total",
}


def claim_sentences(plan: CheckedPlan, claimed: Printed, style: Style) -> Iterator[str]:
    """Yield how the claimed total compares with the plan, or else with the optimal plan."""
    if not plan.submission.has_plan:
        yield from _of_a_total_alone(plan.rows, claimed, style)
        return
    claim = f"The claimed {claim_text(claimed, style)}"
    routes = plan.rows[0].solution.problem.routes
    unscaled = [row.unscaled for row in plan.rows if row.unscaled]
    agreement = _agreement(plan.rows, claimed, "the plan", style)
    if_unscaled = _agreement(unscaled, claimed, "the plan", style)
    if agreement:
        yield f"{claim} {agreement}."
    elif if_unscaled and routes:
        yield f"{claim} {if_unscaled}, if the {routes.goods_text} are not scaled."
    elif plan.uses_forbidden_route:
        yield f"{claim} is not compared with the plan, because a forbidden route has no cost."
    elif plan.objective_matches is None:
        yield (
            f"{claim} is not the plan's total, and its rank is not the plan's ranked total. It may "
            "still follow from the paper's own way to multiply fuzzy numbers."
        )
    else:
        yield f"{claim} {_difference(plan, claimed, style)}."
        yield from _from_rounded_costs(plan.rows, "the plan")


def _of_a_total_alone(rows: Sequence[CheckRow], claimed: Printed, style: Style) -> Iterator[str]:
    """Yield what the verdict on a total rests on, where its source may have meant another thing."""
    if not claimed.is_fuzzy:
        rejecting = [row for row in rows if row.verdict != Status.OPTIMAL]
        agreement = _agreement(rejecting, claimed, "the optimal plan", style)
        if agreement:
            yield f"This verdict reads the claim as a ranked total. But the claim {agreement}."
        yield from _from_rounded_costs(rejecting, "the optimal plan")
        return
    shown = [row.shown for row in rows]
    other = next((row for row in shown if row.solution.plan and not row.match.claim_is), None)
    if other and other.solution.objective:
        if other.verdict:
            yield "A fuzzy total is judged only by its rank."
        total = style.text(other.solution.objective)
        yield f"Under {other.solution.ranking}, the optimum has the fuzzy total {total}."


def _agreement(rows: Sequence[CheckRow], claimed: Printed, whose: str, style: Style) -> str:
    """Return the words for the first kind of total that a claim agrees with, or ""."""
    for claim_is, words in _WORDS.items():
        agreeing = [row for row in rows if row.match.claim_is is claim_is]
        if not agreeing:
            continue
        match = agreeing[0].match
        text = f"agrees with {words} of {whose}"
        if claimed.is_fuzzy and claim_is is not ClaimIs.OBJECTIVE:
            text = f"has a rank that {text}"
        if claim_is is not ClaimIs.OBJECTIVE or len(agreeing) < len(rows) or not rows[0].checked:
            text += f" under {_labels(agreeing)}"
        if match.value is not None:
            text += f", which is {_in_full(match.value, style)}"
        return f"{text}, up to the rounding of the amounts" if match.is_rounded else text
    return ""


def _difference(plan: CheckedPlan, claimed: Printed, style: Style) -> str:
    """Return the words for a claim that agrees with nothing."""
    objective = plan.objective
    totals = [row.checked.total for row in plan.rows if row.checked]
    if objective and claimed.is_fuzzy and claimed.number.corners == objective.corners:
        return "has the corners of that total, but not its height or its degrees"
    if claimed.is_fuzzy or (objective and is_crisp(objective)):
        return "differs from the total of the plan"
    if all(total is None for total in totals):
        return "is not compared, because there is no ranked total"
    if len(totals) == 1 and totals[0] is not None:
        return f"differs from the ranked total of the plan, which is {_in_full(totals[0], style)}"
    return "differs from the ranked total of the plan under each ranking"


def _from_rounded_costs(rows: Sequence[CheckRow], whose: str) -> Iterator[str]:
    """Yield that the claim is what a ranked table gives once it is rounded, if that is so."""
    explaining = [row for row in rows if row.match.places]
    if explaining:
        places = explaining[0].match.places or 0
        labels = _labels([row for row in explaining if row.match.places == places])
        yield (
            f"It is what {whose} gives under {labels}, if each ranked cost is first cut or rounded "
            f"to {counted(places, 'decimal place')}."
        )


def _labels(rows: Sequence[CheckRow]) -> str:
    return listing((row.solution.ranking.label for row in rows), 3)


def _in_full(value: Number, style: Style) -> str:
    """Return a number with more digits than a paper gives, so that the two can be compared."""
    return short_text(as_float(value), 10) if style.digits is None else style.text(value)
