"""Writes the README's picture from the report of the example town: python tools/make_picture.py

It needs Chromium on the PATH.
"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import heatspec
from heatspec.report.page import write_report

ROOT = Path(__file__).parents[1]

with tempfile.TemporaryDirectory() as scratch, sync_playwright() as driver:
    heatspec.load(ROOT / "specs/examples/town/model.yaml").solve(solver="highs").save(scratch)
    write_report(Path(scratch), report := Path(scratch) / "report.html")
    browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-background-networking"])
    page = browser.new_page(viewport={"width": 1100, "height": 900})
    page.goto(report.as_uri())
    page.locator("nav.top").dispatch_event("click")
    pair = page.locator("figure.stack .pair").first
    zoom = "(plot) => Plotly.relayout(plot, {'xaxis.range': ['2025-01-05', '2025-01-12']})"
    pair.locator(".js-plotly-plot").first.evaluate(zoom)
    pair.screenshot(path=ROOT / "docs/dispatch.png")
