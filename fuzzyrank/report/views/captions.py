"""The words with which a caption says what its table is about."""

from fuzzyrank.api.solution import Solution


def subject_of(solution: Solution) -> str:
    """Return the problem and the ranking of a solution, as in "farm under yager"."""
    subject = f"{solution.problem.name} under {solution.ranking}"
    return f"{subject} by {solution.method}" if solution.judgement else subject
