"""The join of three result tables that a user would write, to check basis_changes.csv against."""

from collections import defaultdict

from oracles import rows_of


def basis_changes_from_the_other_tables(folder):
    changes = rows_of(folder / "changes.csv")
    baseline = changes[0]["baseline"]
    basis_of = {
        row["problem"]: row["basis"]
        for row in rows_of(folder / "solutions.csv")
        if row["ranking"] == baseline
    }
    basic = defaultdict(list)
    for row in rows_of(folder / "bases.csv"):
        if row["basis"] == basis_of[row["problem"]] and row["basic"] == "true":
            basic[row["problem"]].append(row["variable"])

    rows = {}
    for problem in basis_of:
        names = basic[problem]
        listed = "; ".join(names) if len(names) <= 30 else f"{len(names):,} variables"
        rows[problem] = {"problem": problem, "baseline_basis": listed}
    for change in changes:
        if change["ranking"] != baseline:
            rows[change["problem"]][change["ranking"]] = _cell(change)
    return list(rows.values())


def _cell(change):
    columns = {"in": "entered", "out": "left", "bound": "flipped"}
    moves = {word: change[name].split("; ") for word, name in columns.items() if change[name]}
    if change["verdict"] != "different" or not moves:
        return change["verdict"]
    if sum(map(len, moves.values())) > 30:
        moves = {
            word: [f"{len(names):,} variable{'s' * (len(names) > 1)}"]
            for word, names in moves.items()
        }
    return "; ".join(f"{word}: {', '.join(names)}" for word, names in moves.items())
