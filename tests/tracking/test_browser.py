"""Comparing runs as a user does, from the link that `guilt ui` prints."""

import re
import shutil

import numpy as np
import pytest

from tests.cli import latest, run, started, wait_for

pytestmark = pytest.mark.browser
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def page(in_empty_folder):
    from playwright.sync_api import sync_playwright

    run("topology=wm", "-m", "gamma=range(0,6,0.5)")
    with started("ui", "port=0") as ui, sync_playwright() as playwright:
        link = wait_for(lambda: re.search(r"http\S+", ui.log.read_text()))[0]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 1500, "height": 850})
        page.route(re.compile(r"^(?!http://127\.0\.0\.1)"), lambda route: route.abort())
        page.goto(link)
        yield page


def test_open_a_sweep_chart_it_compare_its_children_and_see_its_picture(page):
    expected = latest().cooperation
    sweep = page.get_by_role("link", name="topology=wm gamma=range")
    sweep.wait_for()
    parent_page = page.url.partition("#")[0] + sweep.get_attribute("href")
    page.get_by_role("button", name="Close").last.click()  # MLflow's assistant
    page.locator(".ag-row [col-id*='Run Name'] button").first.click()
    page.get_by_role("link", name="gamma=1.5").wait_for()
    page.get_by_text(f"{expected.loc[1.5].item():.12f}"[:6]).first.wait_for()
    page.screenshot(path="table.png")

    page.locator("label:has(input[value=CHART])").click()
    chart = page.locator(".js-plotly-plot").first
    chart.locator(".point").first.wait_for()
    traces = chart.evaluate("plot => plot.data.map(trace => [trace.x, trace.y])")
    points = sorted((x, y) for xs, ys in traces for x, y in zip(xs, ys, strict=True) if y)
    np.testing.assert_allclose(points, np.column_stack([expected.gamma, expected]))
    page.screenshot(path="chart.png")

    page.locator("label:has(input[value=TABLE])").click()
    for row in (1, 2):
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
