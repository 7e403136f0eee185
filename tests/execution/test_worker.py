from dataclasses import fields, replace

from fuzzyrank.execution.worker import SolveSettings
from fuzzyrank.experiment.specification import load_experiment


def test_every_setting_that_could_change_a_result_is_in_the_key_of_a_stored_result(write):
    text = "rankings: yager\nproblems: {generate: diet, fuzzify: {spread: 0.1}}"
    settings = SolveSettings.of(load_experiment(write("e.yaml", text)))
    names = [each.name for each in fields(settings)]
    ignored = [name for name in names if replace(settings, **{name: "new"}).key == settings.key]
    assert ignored == ["plugins", "generators", "time_limit"]
