"""Each public function and class explains itself, and its example runs."""

import doctest
import inspect
import re
import warnings

import pytest

import fuzzyrank as fr

DOCUMENTED = (
    fr.Trapezoid,
    fr.Problem,
    fr.Ranking,
    fr.Solution,
    fr.Atlas,
    fr.Order,
    fr.Results,
    fr.FuzzyNumber,
    fr.CrispProblem,
)
INTERNAL = {"Problem.with_costs", "Ranking.on"}


def public():
    found = {
        name: getattr(module, name)
        for module in (fr, fr.plot, fr.testing)
        for name in module.__all__
    }
    for kind in DOCUMENTED:
        methods = inspect.getmembers(kind, callable)
        found |= {f"{kind.__name__}.{name}": f for name, f in methods if not name.startswith("_")}
    return {
        name: each
        for name, each in found.items()
        if (inspect.isroutine(each) or inspect.isclass(each)) and name not in INTERNAL
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", public())
def test_the_example_runs(name, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    example = doctest.DocTestParser().get_doctest(public()[name].__doc__, {"fr": fr}, name, None, 0)
    with warnings.catch_warnings():
        failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert tried
    assert not failed


@pytest.mark.parametrize("name", [name for name, f in public().items() if inspect.isroutine(f)])
def test_each_parameter_and_the_result_are_described(name):
    function = public()[name]
    text = inspect.getdoc(function)
    section = text.partition("Parameters\n---")[2].partition("Returns\n---")[0]
    described = re.findall(r"\w+", " ".join(re.findall(r"^[*\w][^:\n]*", section, re.MULTILINE)))
    assert described == [p for p in inspect.signature(function).parameters if p != "self"]
    assert "Returns\n---" in text
