"""Plans as `solve` prints them, and as people type them."""

import json

import pandas as pd
import pytest

import fuzzyrank as fr

MANY = " + ".join(f"({k}, {k + 2}) item_{k}" for k in range(45))
WIDE = [f"Store {j}" for j in range(1, 15)]
PROBLEMS = {
    "thirds": "max: (1, 2, 9) x + (2, 3, 4) y\nst: [3 x + 3 y <= 10]",
    "long decimals": "max: x + y\nst: [7.000001 x <= 8641975.31, 3.00001 y <= 0.0000001]",
    "odd names": 'max: {"R&D one": 2, "é_1": 3, "-a": 1}\nst: ["`R&D one` + 3 é_1 + `-a` <= 7"]',
    "other letters": "max: λ + 2 сок\nst: [3 λ + 7 сок <= 1e12, λ >= 1]",
    "indices": "max: x_1 + 2 x2\nst: [3 x_1 + x2 <= 7, x2 <= 1]",
    "any sign": "min: x + 2 y\nst: [3 x >= -7, y >= 1]\nbounds: {x: free}",
    "many variables": f"max: {MANY}\nst:\n  - {' + '.join(f'3 item_{k}' for k in range(45))} <= 10",
    "all zero": f"min: {MANY}",
    "fuzzy right side": "max: 2 x + y\nst: ['3 x + y <= (4, 5, 9)', y <= 1]",
    "fuzzy variables": "max: (1, 2, 3) x + 2 y\nst: ['3 x = (2, 4, 7)', 3 y <= 10]\n"
    "fuzzy_variables: [x]",
    "integers": "max: (1, 2, 9) x + 2 y\nst: [3 x + 2 y <= 11]\ninteger: [x]",
    "left over": "transportation: |\n  from | Store 1 | São Paulo | supply\n"
    "  Plant 1 | (1, 2, 3) | - | 10.5\n  Plant 2 | 4 | 1 | 2000\n  demand | 10 | 1020",
    "not met": "transportation: |\n  from 1 2 supply\n  1 3 4 10\n  2 5 1 20\n  demand 25 25",
    "wide": f"transportation: |\n  from|{'|'.join(WIDE)}|supply\n"
    + "".join(f"  Plant {i}|{'|'.join(str(i * j % 7) for j in range(14))}|70\n" for i in (1, 2))
    + f"  demand{'|10' * 14}",
    "assignment": "assignment: |\n  who cut sew\n  Ann 1 5\n  Bo 5 1\n  Cy 3 3",
    "path": "network: |\n  from|to|cost\n  New York|B|1\n  B|C|1\n  New York|C|5\n"
    "path: [New York, C]",
    "flow": "network: |\n  from|to|cost|capacity\n  New York|B|1|10/3\n  B|C|1|\n  New York|C|5|\n"
    "supply: {New York: 6}\ndemand: {C: 6}",
}


@pytest.mark.slow
@pytest.mark.parametrize("form", ["text", "markdown", "latex", "csv", "json"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_check_takes_every_plan_that_solve_prints(cli, write, name, form):
    problem = write("p.yaml", f"notation: corners\n{PROBLEMS[name]}")
    for engine in ("exact", "float"):
        how = [problem, "-r", "adamo(level=0.5)", "--engine", engine]
        flags = ["--json"] if form == "json" else ["--format", form]
        plan = write("plan.txt", cli("solve", *how, *flags).stdout.encode())
        result = cli("check", *how, "--plan", plan, "--json")
        assert json.loads(result.stdout)["rankings"][0]["verdict"] == "optimal"
        assert result.stderr == ""


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ("max: x\nst: [x <= -1]", "no plan, because its status is infeasible"),
        (f"max: {MANY}\nbinary: all", "only a part of its plan"),
    ],
)
def test_an_answer_without_its_whole_plan_is_refused(cli, write, problem, message):
    path = write("p.yaml", problem)
    plan = write("plan.txt", cli("solve", path).stdout.encode())
    assert message in cli("check", path, "--plan", plan, status=2).stderr


STORES = fr.Problem.transportation(
    [[1, 5], [5, 1]],
    [10, 1020],
    [10, 1020],
    sources=["Plant 1", "Plant 2"],
    destinations=["Store 1", "Store 2"],
)


@pytest.mark.parametrize(
    "text",
    [
        "Store 1  Store 2\nPlant 1  10  0\nPlant 2  0  1020",
        "Plan: week 3\n\n,Store 2,Store 1\nPlant 2,1020,\nPlant 1,0,10",
        "Shipping plan,,\n,,\namount,to,from\n10,Store 1,Plant 1\n1020,Store 2,Plant 2",
        "STORE 2,from,STORE 1\n1020,Plant 2,0\n0,Plant 1,10",
        "from,to,flow\n,,tons\nPlant 1,Store 1,10\nPlant 2,Store 2,1020\nTotal,,1030",
        "from to quantity\nPlant 1 Store 1 10\nPlant 2 Store 2 1020",
        "Route;Amount (tons)\nPlant 1 -> Store 1;10,0\nPlant 2 -> Store 2;1.020,0",
        r"$x_{11}=10,\ x_{22}=1020$",
        r"\[ x_{11}^* = 10 \quad x_{2,2} = \frac{2040}{2}. \]",
        "[10 0; 0 1020]",
        "X = [[10, 0],\n     [0, 1020]]",
        '{"x[Plant 1,Store 1]": 10, "x22": 1020.0}',
    ],
)
def test_a_plan_as_people_type_it(write, text):
    assert fr.check(STORES, write("plan.txt", text), "yager").objective.lower == 1030


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,amount,note\nPlant 1,Store 1,10,by rail", "'note' holds remarks"),
        (",Store 1,Store 2,Remarks\nPlant 1,10,0,late\nPlant 2,0,0,", "'Remarks' holds remarks"),
        ("from,to,cost,amount\nPlant 1,Store 1,1,10", "'cost' holds no amounts"),
        ("Plant 2,Store 2,1020\nfrom,to,amount\nPlant 1,Store 1,10", "above the header"),
    ],
)
def test_what_a_plan_leaves_out_is_named(write, text, message):
    with pytest.warns(fr.FuzzyrankWarning, match=message):
        assert fr.check(STORES, write("plan.csv", text), "yager").objective.lower == 10


def test_a_point_that_may_mark_thousands_is_refused(write):
    plan = write("plan.csv", "from;to;amount\nPlant 1;Store 1;10\nPlant 2;Store 2;1.020")
    with pytest.raises(fr.InputError, match=r"plan\.csv:3: '1\.020' may have a decimal mark"):
        fr.check(STORES, plan, "yager")


def test_a_listed_route_needs_its_amount(write):
    plan = write("plan.csv", "from,to,amount\nPlant 1,Store 1,\nPlant 2,Store 2,1020")
    with pytest.raises(fr.InputError, match=r"plan\.csv:2: .* has no amount"):
        fr.check(STORES, plan, "yager")


def test_a_column_of_costs_is_not_taken_for_amounts(write):
    with pytest.raises(fr.InputError, match="call one column 'amount'"):
        fr.check(STORES, write("plan.csv", "from,to,cost\nPlant 1,Store 1,1"), "yager")


def test_a_list_of_values_says_in_which_order_it_is_read(write):
    problem = fr.load_problem(write("p.yaml", "max: x2 + 3 x1\nst: [x1 + x2 <= 10, x1 <= 4]"))
    with pytest.warns(fr.FuzzyrankWarning, match="its values go to x2, x1"):
        assert fr.check(problem, "[6, 4]", "yager").objective.lower == 18
    for plan in ("(x1, x2) = (4, 6)", "x_1^* = 4, x_2^* = 6"):
        assert fr.check(problem, plan, "yager").objective.lower == 18


def test_a_first_line_without_an_amount_is_not_dropped():
    problem = fr.Problem.from_arrays([1, 1], [[1, 1]], [5])
    with pytest.raises(fr.InputError, match="'five' is not a number"):
        fr.check(problem, "x1 five\nx2 0", "yager")


@pytest.mark.parametrize(
    "plan", ["[1, 3, 4]", "1, 3, 4", "1 3 4", [1, 3, 4], "[0, 1, 0, 1]", "(1,3), (3, 4)"]
)
def test_a_path_as_a_list(plan):
    arcs = [(1, 2, 4), (1, 3, 4), (2, 4, 5), (3, 4, 2)]
    checked = fr.check(fr.Problem.network(arcs, path=(1, 4)), plan, "yager")
    assert (checked.verdicts["yager"], checked.objective.lower) == ("optimal", 6)


def test_a_plan_with_labels_goes_by_them():
    sources = ["Plant 2", "Plant 1"]
    destinations = ["Store 2", "Store 1"]
    plans = [
        pd.DataFrame([[0, 1020], [10, 0]], index=sources),
        pd.DataFrame([[0, 10], [1020, 0]], columns=destinations),
        pd.DataFrame([[1020, None], [None, 10]], sources, destinations),
        pd.DataFrame([[1020, 0], [0, 10]], sources, destinations).stack(),
        pd.DataFrame({"amount": [1020, 10], "to": destinations, "from": sources}),
    ]
    for plan in plans:
        assert fr.check(STORES, plan, "yager").verdicts == {"yager": "optimal"}
    with pytest.raises(fr.InputError, match="lacks 'Plant 1', and it has the unknown 'Plant 9'"):
        fr.check(STORES, pd.DataFrame([[0, 1020], [10, 0]], index=["Plant 2", "Plant 9"]))

    problem = fr.Problem.from_arrays([1, 2], [[1, 1]], [5])
    frame = pd.DataFrame({"level": [5, 0]}, ["x2", "x1"])
    assert fr.check(problem, frame, "yager").verdicts == {"yager": "optimal"}
