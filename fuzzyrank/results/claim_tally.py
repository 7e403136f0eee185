"""The outcome of one claim over all the problems of a run, for run.json."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from fuzzyrank.errors import counted
from fuzzyrank.experiment.claims import Claim, Evidence
from fuzzyrank.experiment.gates import ROUNDING
from fuzzyrank.experiment.written_number import WrittenNumber

NAMED_BREACHES = 50  # run.json lists so many breaches of each claim, and counts the rest


class ClaimTally:
    """The breaches of one claim, as they are collected over the problems.

    Most claims are checked on each problem alone. A limit on the share of changed plans can be
    checked only after the last problem.
    """

    def __init__(self, claim: Claim) -> None:
        self._claim = claim
        self._breaches = 0
        self._named: list[str] = []

        self._problems = 0  # those that the claim is about
        self._changed = np.zeros(len(claim.labels), dtype=int)  # (rankings,)
        self._not_compared = np.zeros(len(claim.labels), dtype=int)  # (rankings,)

    def add(self, problem: str, evidence: Evidence) -> None:
        """Check the claim on one problem, if it is about that problem."""
        claim = self._claim
        if not claim.is_about(problem):
            return
        self._count(claim.breaches(problem, evidence))
        self._problems += 1
        self._changed += evidence.decisions.plan_changed[:, claim.baseline]
        self._not_compared += ~evidence.decisions.compared[:, claim.baseline]

    def finish(self) -> dict[str, Any]:
        """Return the claim's entry in run.json. Call this once, after the last problem."""
        claim = self._claim
        if claim.expected.max_share_changed is not None:
            self._count(self._beyond_the_share(claim.expected.max_share_changed))
        return {
            "claim": str(claim),
            "place": claim.expected.place,
            "unmet": self._breaches,
            "rows": self._named,
        }

    def _count(self, breaches: Iterable[str]) -> None:
        for breach in breaches:
            self._breaches += 1
            if len(self._named) < NAMED_BREACHES:
                self._named.append(breach)

    def _beyond_the_share(self, limit: WrittenNumber) -> Iterator[str]:
        """Yield a sentence for each ranking that changes the plan too often, or that may do so.

        A problem that could not be compared may hide a change. So the claim is met only if it would
        hold even with a change on every such problem.
        """
        most = limit.value * self._problems * (1 + ROUNDING)
        for k in self._claim.others:
            changed = int(self._changed[k])
            not_compared = int(self._not_compared[k])
            if changed + not_compared <= most:
                continue
            share = limit.in_its_form(changed / self._problems)
            scope = f"{changed:,} of {counted(self._problems, 'problem')}"
            breach = f"{self._claim.labels[k]}: the plan changed on {scope}"
            if changed > most:
                yield f"{breach} ({share})"
            else:
                yield (
                    f"{breach}, and may have changed on {not_compared:,} more, where a solve "
                    "failed or is unsupported"
                )
