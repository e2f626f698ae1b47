"""The built book, read from disk with no network."""

import re
from functools import cache
from html import unescape
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

pytestmark = pytest.mark.browser

ROOT = Path(__file__).parents[2]
NAMES = re.findall(r"(?:root|file): book/(\S+)", (ROOT / "_toc.yml").read_text())
SITE = ROOT / "_build" / "html" / "book"
#: Jupyter Book declares this twice on every page, to no effect.
HARMLESS = "THEBE_JS_URL"

PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    article.querySelectorAll('pre, code, mjx-container, .highlight').forEach(e => e.remove());
    return article.textContent;
}"""


def visit(page, path):
    """Open a page, and list what is wrong with it."""
    faults = []
    page.on("pageerror", lambda error: HARMLESS in error.message or faults.append(error.message))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.goto(path.as_uri())
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")
    faults += re.findall(r"\$|\\[a-z(\[]+|```|:::|\{[a-z:]+\}", page.evaluate(PROSE))
    for selector in (
        "mjx-merror, .math:not(:has(mjx-container))",
        ".output.stderr, .output.traceback, .problematic",
        "article img:not([alt]), article img[alt='']",
    ):
        faults += [selector] * page.locator(selector).count()
    links = page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)")
    return faults + page.outside + [link for link in set(links) if is_broken(link)]


@cache
def anchors(path):
    return {"", *map(unescape, re.findall(r'\bid="([^"]*)"', path.read_text(encoding="utf-8")))}


def is_broken(link):
    parts = urlsplit(link)
    if parts.scheme != "file":
        return "executablebooks/jupyter-book" in link  # the theme's stand-in for a repository
    path = Path(unquote(parts.path))
    return not path.exists() or unquote(parts.fragment) not in anchors(path)


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")


@pytest.mark.parametrize("name", NAMES)
def test_a_page_is_whole_and_its_sliders_move(page, name):
    assert visit(page, SITE / f"{name}.html") == []
    sliders = page.locator(".slider").all()
    assert sliders or not name[0].isdigit()
    for slider in sliders:
        seen = set()
        for key in ("Home", "End"):
            slider.locator("input").press(key)
            [frame] = slider.locator("img:visible").all()
            assert frame.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
            assert slider.locator("output").inner_text() in frame.get_attribute("alt")
            seen.add(frame.get_attribute("src"))
        assert len(seen) == 2


@pytest.mark.parametrize("name", NAMES)
def test_a_page_fits_a_phone(page, name):
    page.set_viewport_size({"width": 375, "height": 700})
    visit(page, SITE / f"{name}.html")
    assert not overflows(page)


def test_the_contents_open_on_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 700})
    visit(page, SITE / "intro.html")
    page.locator(".primary-toggle:visible").first.click()
    page.locator(".bd-sidenav a:visible", has_text="5. VCG").click(timeout=5000)
    page.wait_for_url("**/05-vcg.html")
    assert page.locator("article h1").inner_text().startswith("5. VCG")


def test_these_checks_catch_a_bad_page(page, tmp_path):
    (tmp_path / "bad.html").write_text(
        '<article style="width: 3000px"><a href="#nowhere">link</a> $x <img src="absent.png">'
        '<span class="math">y</span><div class="output stderr">warning</div></article>'
    )
    faults = " ".join(visit(page, tmp_path / "bad.html"))
    assert all(sign in faults for sign in ("#nowhere", "$", "absent.png", ".math", "stderr", "alt"))
    assert overflows(page)
