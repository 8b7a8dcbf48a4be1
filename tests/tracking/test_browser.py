"""Comparing runs as a user does, from the link that `guilt ui` prints."""

import re
import shutil
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

import guilt
from guilt.paper.figures import CAPTIONS
from tests.cli import run, started, wait_for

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


def test_two_sweeps_overlay_and_their_points_and_pictures_open_after_a_move():
    results = []
    for overrides in (["gamma=range(0,8)", "payoff.b=4"], ["gamma=range(0,6,0.5)"]):
        run("topology=wm", *overrides, "output=elsewhere")
        results.append(guilt.load(max(Path("elsewhere").glob("2*"))).cooperation)
    shutil.move("elsewhere", "outputs")
    with opened() as page:
        sweep = page.get_by_role("link", name="topology=wm gamma=range(0,6")
        parent_page = page.url.partition("#")[0] + sweep.get_attribute("href")

        page.locator("label:has(input[value=CHART])").click()
        chart = page.locator(".js-plotly-plot").first
        chart.locator(".js-line").nth(1).wait_for(state="attached")
        traces = chart.evaluate("plot => plot.data.map(trace => [trace.x, trace.y])")
        curves = {len(x): (x, y) for x, y in traces}  # MLflow draws each twice
        for expected in results:
            np.testing.assert_allclose(curves[expected.size], [expected.gamma, expected])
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
    run("paper", "steps=20", "replicates=2", "topology.networks=1", "gamma=range(4)", "plot=false")
    with opened() as page:
        for name in ("topology=wm gamma=1,2", *(f"experiment={each} " for each in CAPTIONS)):
            box = page.get_by_role("link", name=name).bounding_box()
            assert box["y"] + box["height"] < page.viewport_size["height"]
        page.screenshot(path="paper.png")
