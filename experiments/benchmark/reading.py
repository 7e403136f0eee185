"""Reading time against the size of the file."""

import tempfile
from functools import partial
from pathlib import Path

from timing import best_of, duration, header, ratio, row

import fuzzyrank as fr


def problem_file(folder: Path, n: int) -> partial[fr.Problem]:
    path = folder / f"{n}.yaml"
    costs = "".join(f"  x{j}: (5, 8, 2, {j})\n" for j in range(n))
    rows = "".join(f"  - 2 x{i} + 3.5 x{(i + 1) % n} <= {i + 1}\n" for i in range(n))
    path.write_text(f"notation: spreads\nmaximize:\n{costs}subject_to:\n{rows}")
    return partial(fr.load_problem, path)


def model_and_costs(folder: Path, n: int) -> partial[fr.Problem]:
    model, costs = folder / f"{n}.lp", folder / f"{n}.csv"
    rows = "".join(f"r{i}: 2 x{i} + 3.5 x{(i + 1) % n} <= {i + 1}\n" for i in range(n))
    model.write_text(f"max\nobj: x0\nst\n{rows}end\n")
    costs.write_text("variable,a1,a2,a3,a4\n" + "".join(f"x{j},3,5,8,{9 + j}\n" for j in range(n)))
    return partial(fr.load_problem, model, costs=costs)


def reading() -> None:
    header("file", "1,000 rows and variables", "10,000", "growth")
    with tempfile.TemporaryDirectory() as folder:
        for title, write in (("YAML problem", problem_file), ("LP and costs", model_and_costs)):
            small, large = best_of(5, *(write(Path(folder), n) for n in (1000, 10_000)))
            row(title, duration(small), duration(large), ratio(large, small))
