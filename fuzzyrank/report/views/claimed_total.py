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
    claim = f"The claimed {claim_text(claimed, style)}"
    if not plan.submission.has_plan:
        # The verdict takes a crisp claim for a ranked total. Its source may mean another total.
        rejecting = [row for row in plan.rows if row.verdict != Status.OPTIMAL]
        yield from _agreement(rejecting, "It", "of the optimal plan", style)
        yield from _from_rounded_costs(rejecting, "the optimal plan")
        return

    unscaled = [row.unscaled for row in plan.rows if row.unscaled]
    agreement = list(_agreement(plan.rows, claim, "of the plan", style))
    if not agreement:
        routes = plan.rows[0].solution.problem.routes
        condition = f", if the {routes.goods_text} are not scaled" if routes else ""
        agreement = list(_agreement(unscaled, claim, "of the plan", style, condition))
    if agreement:
        yield from agreement
    elif plan.objective_matches is None:
        yield (
            f"{claim} is not compared with the plan, because papers multiply fuzzy amounts by "
            "their costs in different ways. Its rank is not the plan's ranked total."
        )
    else:
        yield from _difference(plan, claim, claimed, style)
        yield from _from_rounded_costs(plan.rows, "the plan")


def _agreement(
    rows: Sequence[CheckRow], subject: str, whose: str, style: Style, condition: str = ""
) -> Iterator[str]:
    """Yield one sentence on the first kind of total that the claim is under some of the rows."""
    for claim_is, words in _WORDS.items():
        agreeing = [row for row in rows if row.match.claim_is is claim_is]
        if not agreeing:
            continue
        first = agreeing[0]
        under = f" under {_labels(agreeing)}"
        if claim_is is ClaimIs.OBJECTIVE:
            under = "" if len(agreeing) == len(rows) and first.checked else under
            yield f"{subject} agrees with {words} {whose}{under}{condition}."
            return
        totals = first.checked or first.solution
        found = totals.rank if claim_is is ClaimIs.RANK else totals.ranked_total
        value = "" if found is None else f", which is {_in_full(found, style)}"
        yield f"{subject} agrees with {words} {whose}{under}{value}{condition}."
        return


def _difference(plan: CheckedPlan, claim: str, claimed: Printed, style: Style) -> Iterator[str]:
    """Yield what a claim that agrees with nothing should have been."""
    objective = plan.objective
    totals = [row.checked.total for row in plan.rows if row.checked]
    if claimed.is_fuzzy or (objective and is_crisp(objective)):
        yield f"{claim} differs from the total of the plan."
    elif len(totals) == 1 and totals[0] is not None:
        total = _in_full(totals[0], style)
        yield f"{claim} differs from the ranked total of the plan, which is {total}."
    elif any(total is not None for total in totals):
        yield f"{claim} differs from the ranked total of the plan under each ranking."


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
