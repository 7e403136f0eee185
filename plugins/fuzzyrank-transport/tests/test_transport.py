import fuzzyrank as fr

EXPERIMENT = """
rankings: [yager, core-midpoint]
methods: [row-minimum]
measures: [routes-used]
problems: [{suite: transport}]
expect:
  - status: optimal
  - {problem: "towns(sources=3, destinations=4, *", measure: routes-used, at_most: 6}
"""


def test_the_method_builds_the_plan_that_was_worked_out_by_hand():
    dairies = fr.load_suite("transport")["dairies"]
    comparison = fr.compare(dairies, "yager", methods="row-minimum", measures="routes-used")
    # Hill ships 20 and 10 at the rank 5. Vale ships 20 at 3, and then 20 at 5.75.
    (row,) = comparison.methods.to_dict("records")
    assert (row["ranked_total"], row["routes-used"]) == (20 * 5 + 10 * 5 + 20 * 3 + 20 * 5.75, 4)


def test_a_run_uses_all_four_hooks(tmp_path):
    experiment = tmp_path / "experiment.yaml"
    experiment.write_text(EXPERIMENT, encoding="utf-8")
    results = fr.run_experiment(experiment, tmp_path / "results", report=False)
    assert results.ok
    assert results.run["plugins"] == {"fuzzyrank-transport": "0.1.0"}
    methods = results.table("methods")
    assert len(methods) == 42 * 2
    assert set(methods["verdict"]) == {"optimal", "suboptimal"}
