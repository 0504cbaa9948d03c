"""Twenty visitors at once, on loopback: each gets their own answer, and memory levels off."""

import io

import pandas as pd
from playwright.sync_api import expect, sync_playwright

from benchmarks.browser import csv_of
from benchmarks.common import status_mib
from mstest_core import multiscale_test
from tests.browser.driving import launch, see, serving, visit

VISITORS, ROUNDS, POINTS = 20, 10, 1000


def alone(text: str) -> str:
    data = pd.read_csv(io.StringIO(text))
    return multiscale_test(data["x"], data["y"]).headline


def main() -> None:
    expect.set_options(timeout=300_000)
    with serving() as server, sync_playwright() as playwright:
        browser = launch(playwright)
        pages = [browser.new_page(viewport={"width": 900, "height": 400}) for _ in range(VISITORS)]
        for page in pages:
            visit(page, server.url, "above the reference of 900")
        for turn in range(ROUNDS):
            files = [csv_of(POINTS, seed=turn * VISITORS + v) for v in range(VISITORS)]
            answers = list(map(alone, files))
            # Each page holds its file until one moment, at which all of them upload.
            moment = pages[0].evaluate("Date.now()") + 200 * VISITORS
            for page, text in zip(pages, files, strict=True):
                page.evaluate(_UPLOAD_AT, [text, moment])
            for page, answer in zip(pages, answers, strict=True):
                see(page, answer)
            memory = status_mib(server.pid, "VmRSS")
            print(
                f"{(turn + 1) * VISITORS} uploads answered as alone: {memory:.0f} MiB", flush=True
            )


_UPLOAD_AT = """([text, moment]) => void setTimeout(() => {
    const input = document.querySelector("input[type=file]"), transfer = new DataTransfer();
    transfer.items.add(new File([text], `data-${moment}.csv`));
    input.files = transfer.files;
    input.dispatchEvent(new Event("change", {bubbles: true}));
}, moment - Date.now())"""

if __name__ == "__main__":
    main()
