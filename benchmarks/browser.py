"""How the pages feel beside a bare Streamlit page, and the server's memory over many uploads.

Run: python -m benchmarks.browser
"""

import statistics
from pathlib import Path
from typing import Any

import psutil

from benchmarks.common import print_table
from benchmarks.reading import jira_export
from tests.browser.driver import Server, Visitor, chromium

_REPEATS = 15
# Milliseconds from an action to the frame after the page is idle with every chart drawn.
_TIME = """async ([target, key, title]) => {
    const app = document.querySelector('[data-testid=stApp]');
    const plots = () => [...document.querySelectorAll('[data-testid=stPlotlyChart]')];
    const drawn = () => plots()[0]?.querySelector('.js-plotly-plot')?._fullData?.at(-1).y.at(-1);
    const before = drawn(), start = performance.now();
    const done = () => app.dataset.testScriptState === 'notRunning'
        && !document.querySelector('[data-stale=true]')
        && plots().length && plots().every(plot => plot.querySelector('.cartesianlayer .trace'))
        && (key ? drawn() !== before : document.querySelector('h1')?.innerText.trim() === title);
    const frame = () => new Promise(requestAnimationFrame);
    if (key) for (const kind of ['keydown', 'keyup'])
        target.dispatchEvent(new KeyboardEvent(kind, {key, bubbles: true}));
    else target.click();
    while (!done()) await frame();
    await frame();
    return performance.now() - start;
}"""


def slider_move(visitor: Any) -> float:
    times = []
    for repeat in range(_REPEATS):
        slider = visitor.settle().main.get_by_role("slider").first.element_handle()
        times.append(visitor.page.evaluate(_TIME, [slider, ["PageUp", "PageDown"][repeat % 2], ""]))
    return float(statistics.median(times))


def return_to(visitor: Any, title: str, away: str) -> float:
    visitor.go(title)
    times = []
    for _ in range(_REPEATS // 2):
        link = visitor.go(away).page.get_by_test_id("stSidebarNav").get_by_role("link", name=title)
        times.append(visitor.page.evaluate(_TIME, [link.element_handle(), "", title]))
    return float(statistics.median(times))


def speed(browser: Any) -> None:
    with Server(folder=Path(__file__).with_name("bare")) as server:
        bare = Visitor(browser, server.url).open()
        move, back = slider_move(bare), return_to(bare, "Line", "Away")
        bare.close()
    with Server() as server:
        visitor, rows = Visitor(browser, server.url), []
        for model in ("goel-okumoto", "weibull-introduction"):
            ours = slider_move(visitor.open(f"sensitivity?sample=tandem-release-1&model={model}"))
            rows.append([f"Slider move, {model}", move, ours, ours / move])
        visitor.open("?sample=tandem-release-1")
        for title in (
            "Overview",
            "Release",
            "Data",
            "Fit",
            "Compare",
            "Sensitivity",
            "Test effort",
        ):
            # With counts loaded, Next failure is as empty as the bare app's other page.
            ours = return_to(visitor, title, "Next failure")
            rows.append([f"Return to {title}", back, ours, ours / back])
        visitor.close()
    print_table("In Chromium", ["Action", "Bare page, ms", "Ours, ms", "Ratio"], rows)


def memory(browser: Any) -> None:
    rows = []
    with Server() as server:
        visitor, process = (
            Visitor(browser, server.url).open("data"),
            psutil.Process(server.process.pid),
        )
        for upload in range(1, 51):
            size = 20_000 + upload
            visitor.upload(("export.csv", jira_export(size))).sees(f"{size:,} rows")
            visitor.go("Overview").go("Data")
            if upload == 1 or upload % 10 == 0:
                rows.append([upload, process.memory_info().rss / 2**20])
    print_table("Server memory over uploads of 20,000 rows", ["Uploads", "MB"], rows)


def main() -> None:
    with chromium() as browser:
        speed(browser)
        memory(browser)


if __name__ == "__main__":
    main()
