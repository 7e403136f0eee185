"""A crisp model file, and where its fuzzy costs come from."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from fuzzyrank.errors import InputError
from fuzzyrank.fuzzify import Fuzziness, fuzzify
from fuzzyrank.problem import Problem

_SUFFIX = re.compile(r"\.(mps|lp)(\.gz)?$", re.IGNORECASE)


def is_model(path: Path) -> bool:
    return bool(_SUFFIX.search(path.name))


def model_name(path: Path) -> str:
    return _SUFFIX.sub("", path.name)


@dataclass(frozen=True)
class ModelSource:
    path: Path
    costs: Path | None = None
    fuzziness: Fuzziness | None = None
    relax: bool = False

    def load(self, name: str | None = None) -> Problem:
        # Imported here: a small YAML problem should not wait for HiGHS to load.
        from fuzzyrank.formats.cost_table import read_costs
        from fuzzyrank.formats.model_file import read_model

        if self.costs and self.fuzziness:
            raise InputError("fuzzy costs come from 'costs' or from 'fuzzify'; keep one")
        suffix = _SUFFIX.search(self.path.name)
        if not suffix:
            raise InputError(
                "name a model by its format: .mps or .lp, then .gz if gzipped", str(self.path)
            )
        problem = read_model(self.path, suffix[1].lower(), self.relax)
        problem = replace(problem, name=name or model_name(self.path))
        if self.costs:
            return problem.with_costs(read_costs(self.costs, problem.variables))
        return fuzzify(problem, self.fuzziness) if self.fuzziness else problem
