"""Comparing runs as a user does, from the link that `guilt ui` prints."""

import re
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

import guilt
from guilt.paper.figures import CAPTIONS
from tests.cli import latest, run, started, wait_for
from tests.release.stored import RELEASES, unpack_outputs

pytestmark = pytest.mark.browser
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@contextmanager
def opened():
    from playwright.sync_api import sync_playwright

    with started("ui", "port=0") as ui, sync_playwright() as playwright:
        link = wait_for(lambda: re.search(r"http\S+", ui.log.read_text()))[0]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 1500, "height": 850})
        page.route(re.compile(r"^(?!http://127\.0\.0\.1)"), lambda route: route.abort())
        page.goto(link)
        page.locator(".ag-row").first.wait_for()
        page.get_by_role("button", name="Close").last.click()  # MLflow's assistant
        yield page


def assert_chart(page, number, axis, expected):
    """The chart has `axis` along it, and exactly the `expected` lines."""
    chart = page.locator(".js-plotly-plot").nth(number)
    chart.locator(".js-line").nth(len(expected) - 1).wait_for(state="attached")
    assert chart.locator(".xtitle").text_content() == axis
    traces = chart.evaluate("plot => plot.data.map(trace => [trace.x, trace.y])")
    lines = {(tuple(x), tuple(y)) for x, y in traces if x}  # MLflow draws each twice
    assert lines == {(tuple(each[axis].values), tuple(each.values)) for each in expected}


def show_charts(page):
    page.locator("label:has(input[value=CHART])").click()


def visible_names(page):
    """The starts of the runs' names, as far as the list has room for them."""
    script = """link => {
        const text = document.createTreeWalker(link, NodeFilter.SHOW_TEXT).nextNode();
        const edge = link.closest(".ag-cell").getBoundingClientRect().right - 25;
        const range = document.createRange();
        range.selectNodeContents(text);
        while (range.getBoundingClientRect().right > edge) range.setEnd(text, range.endOffset - 1);
        return range.toString();
    }"""
    return [link.evaluate(script) for link in page.locator(".ag-row a[href*='/runs/']").all()]


def test_sweeps_overlay_and_can_be_told_apart_whatever_ran_last():
    readme = "topology=sf", "-m", "gamma=range(0,10)", "steps=2e4", "replicates=2"
    results = []
    for command in (
        readme,
        (*readme, "payoff.b=4"),
        ("topology=wm", "payoff.b=2,4", "gamma=0.5,1,4"),
        ("topology=wm", "beta=0.1,1"),
        ("topology=wm", "gamma=2"),
    ):
        run(*command, "plot=false")
        results.append(latest().cooperation)
    first, second, both, along_beta, _ = results
    with opened() as page:
        page.get_by_role("columnheader", name="payoff.b").first.wait_for()
        page.get_by_text("Metrics", exact=True).wait_for()
        page.screenshot(path="list.png")
        show_charts(page)
        assert_chart(page, 0, "gamma", [first, second])
        names = visible_names(page)
        assert len(set(names)) == len(results) and names[3].startswith("payoff.b=4")
        page.screenshot(path="first.png")
        page.set_viewport_size({"width": 1500, "height": 1600})
        assert_chart(page, 1, "beta", [along_beta])
        assert_chart(page, 2, "gamma", [first, second, *both.transpose("payoff_b", ...)])
        page.screenshot(path="charts.png")


@pytest.mark.parametrize("release", RELEASES)
def test_a_release_s_sweep_overlays_with_a_new_one(release):
    unpack_outputs(release)
    run("topology=wm", "gamma=0,2,3", "plot=false")
    expected = [guilt.load("outputs/sweep").cooperation, latest().cooperation]
    run("topology=wm", "method=equilibria", "plot=false")
    with opened() as page:
        show_charts(page)
        assert_chart(page, 0, "gamma", expected)
        page.screenshot(path="chart.png")


def test_two_sweeps_overlay_and_their_points_and_pictures_open_after_a_move():
    results = []
    for overrides in (["gamma=range(0,8)", "payoff.b=4"], ["gamma=range(0,6,0.5)"]):
        run("topology=wm", *overrides, "output=elsewhere")
        results.append(guilt.load(max(Path("elsewhere").glob("2*"))).cooperation)
    shutil.move("elsewhere", "outputs")
    with opened() as page:
        sweep = page.get_by_role("link", name="gamma=range(0,6")
        parent_page = page.url.partition("#")[0] + sweep.get_attribute("href")

        show_charts(page)
        assert_chart(page, 0, "gamma", results)
        page.screenshot(path="chart.png")
        page.locator("label:has(input[value=TABLE])").click()

        page.goto(parent_page)
        page.goto(page.get_by_role("link", name="Its points").evaluate("link => link.href"))
        page.get_by_role("link", name="gamma=1.5").wait_for()
        page.get_by_text(f"{results[1].loc[1.5].item():.12f}"[:6]).first.wait_for()
        page.screenshot(path="table.png")
        for row in (0, 1):
            page.locator(f".ag-row[row-index='{row}'] .ag-checkbox-input").click()
        page.get_by_role("button", name="Compare").click()
        page.get_by_text("Comparing 2 Runs").first.wait_for()

        page.goto(parent_page)
        page.get_by_text("DGDN").first.wait_for()
        page.screenshot(path="parent.png")
        page.get_by_role("tab", name="Artifacts").click()
        page.get_by_text("frequency.png").first.click()
        page.wait_for_function("[...document.images].some(image => image.naturalWidth > 1000)")
        page.screenshot(path="picture.png")


def test_every_sweep_of_the_paper_is_on_the_first_screen():
    run("topology=wm", "gamma=1,2", "plot=false")
    before = latest().cooperation
    run("paper", "steps=20", "replicates=2", "topology.networks=1", "gamma=range(4)", "plot=false")
    with opened() as page:
        for name in ("topology=wm gamma=1,2", *(f"experiment={each} " for each in CAPTIONS)):
            box = page.get_by_role("link", name=name).bounding_box()
            assert box["y"] + box["height"] < page.viewport_size["height"]
        page.screenshot(path="paper.png")
        show_charts(page)
        assert_chart(page, 0, "gamma", [before])
        page.set_viewport_size({"width": 1500, "height": 1600})
        page.locator(".js-plotly-plot").nth(2).locator(".js-line").first.wait_for(state="attached")
        page.screenshot(path="charts.png")
