"""How long a visitor waits, in a real browser."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
from playwright.sync_api import expect, sync_playwright

from benchmarks.common import heading, sample, seconds, table
from tests.pages.driving import launch, nudge, see, serving, settle, visit


def csv_of(n: int, seed: int = 0) -> str:
    return pd.DataFrame(dict(zip("xy", sample(n, seed), strict=True))).to_csv(index=False)


def _drawn(page: Any, alpha: float, n: int) -> None:
    """Wait until the main figure itself shows this level and this sample, and has been painted."""
    page.wait_for_function(
        """([caption, n]) => {
            const plot = document.querySelector(".js-plotly-plot"), data = plot?._fullData?.[0];
            return data && (data.x.length == n || data.name.includes(n.toLocaleString("en")))
                && plot.querySelector(".annotation-text")?.textContent.includes(caption);
        }""",
        arg=[f"α = {alpha:g}", n],
        timeout=300_000,
    )
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def latency() -> None:
    heading("In the browser")
    expect.set_options(timeout=300_000)
    rows = []
    with serving() as server, sync_playwright() as playwright, TemporaryDirectory() as folder:
        browser = launch(playwright)
        for n in (100, 2000, 10**5, 10**6):
            page, text = browser.new_page(viewport={"width": 1400, "height": 1000}), csv_of(n)
            (file := Path(folder) / "data.csv").write_text(text)
            visit(page, server.url, "The data leave the reference")
            nudge(page, "Level α", "ArrowRight")  # the example must not pass for the upload
            see(page, "α = 0.15")
            loading = seconds(partial(page.set_input_files, "input[type=file]", file)) + seconds(
                partial(_drawn, page, 0.1, n)
            )
            settle(page)
            page.wait_for_timeout(1500)
            moving = seconds(partial(nudge, page, "Level α", "ArrowLeft")) + seconds(
                partial(_drawn, page, 0.05, n)
            )
            rows.append([f"{n:,}", f"{loading:.1f} s", f"{moving:.1f} s"])
            page.close()
    table(["n", "Upload to figure", "α to figure"], rows)
