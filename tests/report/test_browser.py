"""The page in a real browser, with the network off."""

import base64

import pytest

from tests.support.reports import CHARTS, MARKUP, sample_run


def visit(browser, width):
    screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 500}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    browser.get((sample_run().folder / "report.html").as_uri())
    return browser.execute_script


@pytest.mark.slow
@pytest.mark.parametrize("width", [360, 1280])
def test_every_chart_is_drawn_and_nothing_runs_off_the_screen(browser, width):
    script = visit(browser, width)
    assert script("return [navigator.onLine, performance.getEntriesByType('resource')]") == [
        False,
        [],
    ]
    faults = script(CHARTS)
    assert len(faults) > 25 and [each for each in faults if each] == []
    script("for (const table of document.querySelectorAll('details')) table.open = true")
    assert script("return document.documentElement.scrollWidth") <= width
    sizes = "[...document.querySelectorAll('p, td, small, text')].map((e) => getComputedStyle(e))"
    assert script(f"return Math.min(...{sizes}.map((style) => parseFloat(style.fontSize)))") >= 12
    assert browser.get_log("browser") == []


@pytest.mark.slow
def test_a_sign_is_never_parted_from_its_sum(browser):
    parted, sums = visit(browser, 360)(
        """
        const lead = document.querySelector(".lead"), range = document.createRange();
        lead.style.cssText = "width: 1px; overflow-wrap: normal";  // It breaks wherever it may.
        const walker = document.createTreeWalker(lead, NodeFilter.SHOW_TEXT), lines = [];
        for (let node; (node = walker.nextNode()); ) {
          for (const { index } of node.data.matchAll(/\\u2212£/g)) {
            range.setStart(node, index);
            range.setEnd(node, index + 2);
            lines.push(range.getClientRects().length);
          }
        }
        return [lines.filter((count) => count > 1).length, lines.length];
        """
    )
    assert sums and not parted


@pytest.mark.slow
def test_a_bar_is_as_long_as_its_number_and_a_label_is_only_text(browser):
    lengths, cells, labels, scripts = visit(browser, 1280)(
        """
        const all = (selector, within = document) => [...within.querySelectorAll(selector)];
        const first = document.querySelector("figure");
        return [
          all("[aria-label=bar] rect", first).map((bar) => bar.width.baseVal.value),
          all("tbody tr:not(.strong) td:nth-child(2)", first.parentNode).map((c) => c.textContent),
          all("svg text").map((text) => text.textContent),
          all("script").length,
        ];
        """
    )
    pounds = [int("".join(filter(str.isdigit, cell))) for cell in cells]
    assert [each / max(lengths) for each in lengths] == pytest.approx(
        [each / max(pounds) for each in pounds], abs=1e-4
    )
    assert any(MARKUP in label for label in labels) and scripts == 3


@pytest.mark.slow
def test_it_prints_each_chart_with_its_table(browser):
    script = visit(browser, 360)
    folded = "return document.querySelectorAll('figure + details:not([open])').length"
    before = script(folded)
    script(f"addEventListener('beforeprint', () => window.unprinted = (() => {{{folded}}})())")
    paper = browser.execute_cdp_cmd("Page.printToPDF", {"pageRanges": "1-2"})
    assert base64.b64decode(paper["data"]).startswith(b"%PDF")
    assert script("return unprinted") == 0 and script(folded) == before > 0
    assert not any(script(CHARTS)) and browser.get_log("browser") == []
