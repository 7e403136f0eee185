import io
import re
import shutil
import textwrap
import unicodedata
import warnings
from xml.etree import ElementTree

import pytest
from oracles import CASES, ROOT

import fuzzyrank as fr

pytestmark = pytest.mark.browser

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]

# Labels of one figure that leave it, or lie on one another.
CLASHES = """() => {
  const frame = document.querySelector('svg').getBoundingClientRect();
  const labels = [...document.querySelectorAll('text')];
  const boxes = labels.map(label => label.getBoundingClientRect());
  const before = (a, b) => a.right < b.left + 1 || a.bottom < b.top + 2;
  const cut = a => a.left < frame.left - 1 || a.right > frame.right + 1
                || a.top < frame.top - 1 || a.bottom > frame.bottom + 1;
  const clash = (a, i) => boxes.slice(0, i).some(b => !before(a, b) && !before(b, a));
  return labels.filter((_, i) => cut(boxes[i]) || clash(boxes[i], i)).map(l => l.textContent);
}"""

# Tables that scroll, and cells whose text does not fit in them.
CLIPPED = """() => [...document.querySelectorAll('.scrolls, td, th')]
  .filter(each => each.checkVisibility() && each.scrollWidth > each.clientWidth + 1)
  .map(each => each.textContent.slice(0, 80))"""

# Pairs of cells in one row whose texts touch.
RUN_TOGETHER = """() => [...document.querySelectorAll('tbody tr')].flatMap(row => {
  const cells = [...row.cells].filter(cell => cell.checkVisibility() && cell.textContent);
  const boxes = cells.map(cell => {
    const range = new Range();
    range.selectNodeContents(cell);
    return range.getBoundingClientRect();
  });
  const touch = (a, b) => b.left < a.right + 4 && a.left < b.left && b.top < a.bottom - 2;
  return cells.slice(1).filter((_, k) => touch(boxes[k], boxes[k + 1])).map(c => c.textContent);
})"""

ROWS = """() => [...document.querySelectorAll('#problem-list tbody tr')]
  .filter(row => row.offsetHeight).map(row => [...row.cells].map(cell => cell.textContent))"""

BROKEN_LINKS = """() => [...document.querySelectorAll('a[href^="#"]')]
  .filter(link => !document.getElementById(link.hash.slice(1))).map(link => link.hash)"""

# Links to details that lead to another problem than the one they name.
WRONG_DETAILS = """() => [...document.querySelectorAll('a[href^="#details-"]')]
  .filter(a => document.querySelector(`${a.hash} h3`).textContent !== a.textContent)
  .map(a => a.textContent)"""

STUDIES = {
    "failures": f"""
        rankings: [yager, support-midpoint, adamo(level=0), centroid, "fails = 1/(a4 - a1 - 30)"]
        problems: [missing-sign.yaml, '{CASES}/*.yaml', '{CASES}/rows/*.yaml']
        expect: [max_relative_regret: 1%]
    """,
    "simulation": """
        rankings: [yager, core-midpoint, liou-wang: {optimism: [0, 1]}]
        problems: {generate: production, rows: 3, count: 12, fuzzify: {spread: 0.5, rhs: [0, 0.3]}}
        simulate: {draws: 50}
        worst_case: true
    """,
    "methods": """
        rankings: [yager, core-midpoint, "mine = (a + 3 b + 3 c + 9 d)/16"]
        methods: [north-west-corner, least-cost, vogel, russell]
        measures: worst-case-regret
        problems:
          - {generate: transportation, rows: 4, count: 12, fuzzify: {spread: 0.6}}
          - {generate: knapsack, rows: 2, count: 4, fuzzify: {spread: 0.6}}
    """,
    "400 rankings": """
        rankings:
          - mean-value: {optimism: {from: 0, to: 1, steps: 20}, spread: {from: 0, to: 1, steps: 20}}
        problems: {generate: production, rows: 4, columns: 8, count: 260, fuzzify: {spread: 0.9}}
    """,
}
REPORTS = ["quickstart", "fuzzy-rows", "published", *STUDIES]


@pytest.fixture(scope="module")
def results_of(tmp_path_factory):
    """Run a shipped experiment or one of the studies, but each only once."""
    made = {}

    def results_of(name):
        if name not in made:
            folder = tmp_path_factory.mktemp("run")
            path = ROOT / "experiments" / f"{name}.yaml"
            if name in STUDIES:
                path = folder / "study.yaml"
                path.write_text(textwrap.dedent(STUDIES[name]), encoding="utf-8")
                (folder / "missing-sign.yaml").write_text("max: x\nst: [x 1]", encoding="utf-8")
            with warnings.catch_warnings(action="ignore", category=fr.FuzzyrankWarning):
                made[name] = fr.run_experiment(path, folder / "out")
        return made[name]

    return results_of


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    assert chromium, "Chromium is not on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def page(browser):
    """Fails the test if the page logs anything, or asks for anything beyond its own folder."""
    page = browser.new_page()
    requests = []
    messages = []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: messages.append(message.text))
    page.on("pageerror", lambda error: messages.append(error))
    yield page
    page.close()
    files = {url.rpartition("/")[2] for url in requests if not url.startswith("data:")}
    assert files <= {"report.html", "run.json"}
    assert not messages


@pytest.fixture
def opened(page, results_of):
    """Open the report of a run in `page`, and return its results."""

    def opened(name):
        results = results_of(name)
        page.goto((results.folder / "report.html").as_uri())
        return results

    return opened


def names_in(page):
    return [row[0] for row in page.evaluate(ROWS)]


def found_by(page, query):
    """The names of all the problems that a query finds."""
    page.get_by_label("Find").fill(query)
    more = page.get_by_role("button", name="Show more")
    while more.is_visible():
        more.click()
    return names_in(page)


def printed(page):
    """The text of the page as a PDF, without its spaces and line breaks."""
    from pypdf import PdfReader

    pages = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    text = "".join(each.extract_text() for each in pages)
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text))  # fl is printed as one sign


@pytest.mark.parametrize("width", [1280, 600, 390])
@pytest.mark.parametrize("name", REPORTS)
def test_nothing_is_cut_or_runs_together(page, opened, name, width):
    page.set_viewport_size({"width": width, "height": 800})
    opened(name)
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate(CLIPPED) == []
    assert page.evaluate(RUN_TOGETHER) == []


@pytest.mark.parametrize("name", ["quickstart", "fuzzy-rows", "published"])
def test_the_first_screen_and_the_figures_fit(browser, page, opened, name):
    page.set_viewport_size({"width": 1280, "height": 720})
    opened(name)
    assert page.evaluate("document.querySelector('header').getBoundingClientRect().bottom") < 720
    pictures = page.evaluate("[...document.images].map(i => i.naturalWidth && i.src)")
    assert len(pictures) >= 5
    assert all(pictures)
    viewer = browser.new_page()
    for picture in pictures:
        viewer.goto(picture)
        assert viewer.evaluate(CLASHES) == []


@pytest.mark.parametrize("name", REPORTS)
def test_every_link_leads_to_what_it_names(page, opened, name):
    results = opened(name)
    assert page.evaluate(BROKEN_LINKS) == []
    assert page.evaluate(WRONG_DETAILS) == []
    files = page.evaluate("[...document.querySelectorAll('#files a')].map(a => a.href)")
    assert set(files) == {path.as_uri() for path in results.folder.glob("[!.]*")} - {page.url}

    problems = results.table("problems")
    changed = set(problems.query("plan_changed")["problem"])
    detailed = set(page.locator(".details h3").all_text_contents())
    assert len(changed & detailed) == min(len(changed), 200) > 0
    for finding in page.locator(".findings li").all():
        named = re.findall(r" on (\S+)[,.]$", finding.text_content())
        assert set(named) & set(problems["problem"]) <= set(
            finding.locator("a").all_text_contents()
        )


def test_a_finding_leads_to_the_plans_of_its_problem(page, opened):
    opened("fuzzy-rows")
    page.locator(".findings").get_by_role("link", name="dual-of-nasseri-2007").last.click()
    details = page.locator(":target")
    assert 0 <= details.bounding_box()["y"] < 50
    assert "What is fuzzy: 2 right sides. 4 of 4 other rankings disagree" in details.inner_text()
    assert "y1\t2.286\t3.286" in details.inner_text()  # 16/7 under yager


def test_a_figure_is_downloaded(page, opened):
    opened("quickstart")
    assert page.get_by_role("link", name="Download").count() == page.locator("figure").count()
    with page.expect_download() as download:
        page.locator("#disagreement").get_by_role("link", name="Download").click()
    assert download.value.suggested_filename == "disagreement.svg"
    assert "plans changed, in %" in ElementTree.parse(download.value.path()).getroot().itertext()


def test_the_reader_sorts_and_filters_the_problems(browser, page, opened):
    problems = opened("quickstart").table("problems")
    assert names_in(page) == list(problems["problem"][:25])
    page.get_by_role("button", name="Show more").click()
    assert names_in(page) == list(problems["problem"])

    for ascending in (False, True):
        page.get_by_role("button", name="worst regret, units").click()
        ordered = problems.sort_values("worst_regret", ascending=ascending, kind="stable")
        assert names_in(page) == list(ordered["problem"])
    page.get_by_label("only changed").check()
    assert names_in(page) == list(ordered.query("plan_changed")["problem"])
    page.get_by_label("Find").fill("FARM same")
    (row,) = page.evaluate(ROWS)
    assert row[:6] == ["farm", "yes", "costs", "4.07%", "35", "3 different, 3 same"]
    assert page.get_by_role("status").inner_text() == "1 of 44 match; 1 shown."

    without_script = browser.new_page(java_script_enabled=False)
    without_script.goto(page.url)
    assert without_script.locator("#problem-list tbody tr:visible").count() == 44


@pytest.mark.parametrize("name", ["quickstart", "fuzzy-rows", "400 rankings"])
def test_a_count_finds_the_problems_that_have_it(page, opened, name):
    changes = opened(name).table("changes").query("verdict == 'different'")
    counts = changes.groupby("problem", sort=False).size()
    for count in counts.unique()[:4]:
        assert found_by(page, f"{count} different") == list(counts.index[counts == count])


@pytest.mark.parametrize(
    ("name", "query", "solves"),
    [
        ("quickstart", "core-midpoint", "ranking == 'core-midpoint' and changed"),
        ("quickstart", "Liou-Wang(optimism=1)", "ranking == 'liou-wang(optimism=1)' and changed"),
        ("quickstart", "liou", "ranking.str.startswith('liou') and changed"),
        ("quickstart", "yager", "changed"),
        ("quickstart", "graded-mean same", "ranking == 'graded-mean' and verdict == 'same'"),
        (
            "fuzzy-rows",
            "different support",
            "ranking == 'support-midpoint' and verdict == 'different'",
        ),
        ("fuzzy-rows", "003(seed=2, rhs", "problem.str.contains('003.seed=2')"),
        (
            "failures",
            "adamo",
            "ranking == 'adamo(level=0)' and changed and status != 'unsupported'",
        ),
        ("failures", "error", "status == 'error'"),
        ("methods", "mine", "ranking == 'mine' and changed"),
        (
            "400 rankings",
            "mean-value(optimism=3/19, spread=1)",
            "ranking == 'mean-value(optimism=3/19, spread=1)' and changed",
        ),
    ],
)
def test_a_query_finds_what_the_tables_say(page, opened, name, query, solves):
    results = opened(name)
    table = results.table("changes").join(results.table("solutions", ["status"]))
    table["changed"] = table["verdict"].isin(["shifted", "different", "status"])
    expected = list(table.query(solves)["problem"].unique())
    assert 0 < len(expected) < results.run["problems"]["total"]
    assert found_by(page, query) == expected


@pytest.mark.parametrize("link", ["run.json", "farm"])
def test_the_list_is_still_filtered_after_back(page, opened, link):
    opened("quickstart")
    page.get_by_label("only changed").check()
    before = found_by(page, "3 different")
    assert "farm" in before
    page.get_by_role("link", name=link, exact=True).last.click()
    page.wait_for_url(re.compile("json$|#details"))
    page.go_back()
    page.get_by_text(f"{len(before)} of 44 match").wait_for(timeout=5000)
    assert page.get_by_label("Find").input_value() == "3 different"
    assert names_in(page) == before


def test_printing_keeps_every_problem_and_every_mark(page, opened):
    problems = opened("quickstart").table("problems")
    text = printed(page)
    bases, _, rest = text.rpartition("Everyproblem")
    listed, _, details = rest.partition("Detailsofeachproblem")
    assert [name for name in problems["problem"] if name not in listed] == []
    assert [name for name in problems.query("plan_changed")["problem"] if name not in bases] == []
    for row in ("hops40(out)020(out)0", "barley0(in)60(in)400", "flax0(bound)40(bound)400"):
        assert row in details
    assert len(names_in(page)) == 25

    found_by(page, "farm")
    assert "1of44match;1shown." in printed(page)


@pytest.mark.parametrize("name", REPORTS)
def test_no_table_is_wider_than_the_paper(page, opened, name):
    opened(name)
    page.set_viewport_size({"width": 700, "height": 1000})  # A4, within its margins
    page.emulate_media(media="print")
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
    assert page.evaluate(CLIPPED) == []


def test_the_number_of_each_solution_can_be_read(page, opened):
    def luminance(colour):
        channels = [int(part) / 255 for part in re.findall(r"\d+", colour)]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    opened("400 rankings")
    badges = page.evaluate("""Object.fromEntries([...document.querySelectorAll('.solution')]
      .map(each => [each.textContent, [each.style.color, each.style.backgroundColor]]))""")
    assert set("12345678") <= set(badges)
    for colours in badges.values():
        dark, light = sorted(map(luminance, colours))
        assert (light + 0.05) / (dark + 0.05) >= 4.5  # the least contrast that WCAG allows


def test_each_kind_of_run_shows_its_own_results(page, opened):
    opened("failures")
    faults = page.locator(".faults").all_inner_texts()
    assert "relative regret is at most 1%" in faults[0]
    assert "missing-sign.yaml:2" in faults[1]

    opened("simulation")
    assert "feasible draws (n=12)" in page.locator("body").inner_text()

    opened("methods")
    assert "(n=12)" in page.get_by_role("row", name="vogel").inner_text()

    results = opened("400 rankings")
    changed = results.table("problems")["plan_changed"].sum()
    assert changed > 200
    assert f"This run has {changed};" in page.locator("#details + p").inner_text()
    assert (results.folder / "report.html").stat().st_size < 3e6
