"""The status of a solve, and the verdict on two solves. docs/method.md defines each word."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from fuzzyrank.arrays import Mask


class Status(StrEnum):
    """How the solve of one problem under one ranking ended."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNSUPPORTED = "unsupported"
    HEURISTIC = "heuristic"
    TIMEOUT = "timeout"
    ERROR = "error"

    @property
    def failed(self) -> bool:
        """Whether the solve gave no answer at all. `infeasible` and `unbounded` are answers."""
        return self in (Status.TIMEOUT, Status.ERROR)


class Verdict(StrEnum):
    """How the optimal plans of two rankings compare. NONE means that this is not known."""

    SAME = "same"
    TIE = "tie"
    SHIFTED = "shifted"
    DIFFERENT = "different"
    STATUS = "status"
    NONE = ""


# These verdicts mean that the plan changed, unless one of the two solves is unsupported.
PLAN_CHANGED = (Verdict.SHIFTED, Verdict.DIFFERENT, Verdict.STATUS)

# Arrays hold these outcomes as small integers: positions in the tuples.
STATUSES = tuple(Status)
VERDICTS = tuple(Verdict)
STATUS_CODE = {status: code for code, status in enumerate(STATUSES)}
VERDICT_CODE = {verdict: code for code, verdict in enumerate(VERDICTS)}
FAILED: Mask = np.array([status.failed for status in STATUSES])  # by status code


class Refusal(NamedTuple):
    """A status without a plan, with the reason for the user."""

    status: Status
    message: str
