"""Reruns in Chromium, from pressing Run until the page is drawn, on a site served locally."""

import os
import subprocess
import sys
import tempfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, Request

from fertlib._publish import browser
from fertlib._publish.chapters import Book

# Each run changes the first of these that the chapter has, so that it never repeats another.
_VALUES = {
    "rate": ["0.2", "0.22", "0.24", "0.26"],
    "birth_rate": ["0.25", "0.28", "0.32", "0.35"],
    "country": ["KOR", "ITA", "BRA", "JPN"],
    "postponement": ["1", "2", "4", "5"],
    "last_year": ["2005", "2010", "2012", "2015"],
}
_RUN = """() => new Promise((resolve, reject) => {
    const form = document.querySelector("#fertlib-form"), start = performance.now();
    form.requestSubmit();
    new MutationObserver(() => {
        const said = form.querySelector(".fertlib-shown").textContent;
        if (!said.startsWith("Done.")) reject(new Error(said));
        requestAnimationFrame(() => resolve((performance.now() - start) / 1000));
    }).observe(form, { attributeFilter: ["data-state"] });
})"""


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments: object, **named: object) -> None:
        pass


def cases() -> list[tuple[str, str]]:
    """Each chapter's address with the parameter to change, and then the costliest change of all."""
    usual = [
        (page.address, next((name for name in _VALUES if name in page.parameters), ""))
        for page in Book().chapters
    ]
    return [*usual, ("goldstein-cassidy/netherlands", "last_year")]


def runs(page: Page, name: str) -> list[float]:
    """The seconds that each of four runs takes. The first has to load Python."""
    times = []
    for value in _VALUES.get(name, [""] * 4):
        if name:
            page.fill(f"#fertlib-{name}", value)
        times.append(page.evaluate(_RUN))
    return times


def report() -> None:
    """Print each chapter's times, and the totals beside their targets."""
    first: list[float] = []
    later: list[float] = []
    with tempfile.TemporaryDirectory() as folder:
        site = Path(folder)
        pyodide = os.environ.get("FERTLIB_PYODIDE") or "download"
        build = [sys.executable, "-m", "fertlib", "build", "--out", str(site), "--pyodide", pyodide]
        subprocess.run(build, check=True, capture_output=True)
        server = ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=site / "html"))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        print("| Chapter | Changed | First | Later | scipy |\n|---|---|--:|--:|---|")
        with server, browser.launch(Path(folder, "browser")) as chromium:
            for address, name in cases():
                with chromium.new_context() as context:  # With an empty cache.
                    page = context.new_page()
                    page.goto(f"http://127.0.0.1:{server.server_port}/{address}.html")
                    browser.settle(page)
                    fetched: list[Request] = []
                    page.on("request", fetched.append)
                    cold, *warm = runs(page, name)
                first.append(cold)
                later.append(median(warm))
                scipy = "yes" if any("scipy" in request.url for request in fetched) else "no"
                row = [Path(address).name, name, f"{cold:.1f} s", f"{later[-1]:.1f} s", scipy]
                print(f"| {' | '.join(row)} |", flush=True)
            server.shutdown()
    print(f"| **Median** | | {median(first):.1f} s | {median(later):.1f} s | |")
    print(f"| **Slowest** | | {max(first):.1f} s | {max(later):.1f} s | |")
    print("| Target | | 10 s | median 2 s, slowest 5 s | |")
