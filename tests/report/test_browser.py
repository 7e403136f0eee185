import shutil

import pytest
from oracles import ROOT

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


def test_the_report_loads_offline_and_fits_a_desktop_and_a_phone(tmp_path):
    from playwright.sync_api import sync_playwright

    chromium = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    assert chromium, "Chromium is not on PATH"
    fr.run_experiment(ROOT / "experiments" / "quickstart.yaml", out=tmp_path / "out")
    address, requests, messages = (tmp_path / "out" / "report.html").as_uri(), [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=QUIET).new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: messages.append(message.text))
        page.on("pageerror", messages.append)
        for width in (1280, 360):
            page.set_viewport_size({"width": width, "height": 800})
            page.goto(address)
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        pictures = page.evaluate("[...document.images].map(i => i.naturalWidth && i.src)")
        assert len(pictures) >= 6
        assert all(pictures)
        assert {url for url in requests if not url.startswith("data:")} == {address}
        assert not messages
        for picture in pictures:
            page.goto(picture)
            assert page.evaluate(CLASHES) == []
