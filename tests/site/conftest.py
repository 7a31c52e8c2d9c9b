import os
import shutil
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from fertlib._base._paths import ROOT
from fertlib._publish import browser as chromium
from fertlib._publish import runtime
from fertlib.cli import main
from fertlib.errors import BuildError


@pytest.fixture(scope="session")
def out(tmp_path_factory):
    """A folder in which the whole book has been built, reusing what `make book` executed."""
    folder = tmp_path_factory.mktemp("site")
    cache = ROOT / "_build" / ".fertlib-cache"
    if cache.is_dir():
        shutil.copytree(cache, folder / cache.name)
    assert main(["build", "--out", str(folder)]) == 0
    return folder


@pytest.fixture(scope="session")
def address(out):
    with served(out) as root:
        yield root


@pytest.fixture(scope="session")
def pyodide():
    """A folder of Pyodide's official files, which answers for its CDN."""
    folder = os.environ.get("FERTLIB_PYODIDE")
    if not folder:
        pytest.skip("FERTLIB_PYODIDE does not name a folder of Pyodide")
    return Path(folder).resolve()


@contextmanager
def served(out):
    """The site, served under a sub-path as a project's pages are."""

    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=out)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html/"
        server.shutdown()


@pytest.fixture(scope="session")
def has_chromium():
    try:
        chromium.find()
    except BuildError as error:
        pytest.skip(f"browser tests skipped: {error}")


@pytest.fixture(scope="module")
def browser(has_chromium, tmp_path_factory):
    with chromium.launch(tmp_path_factory.mktemp("browser")) as running:
        yield running


@pytest.fixture
def visit(browser, address):
    """Opens a page. The test fails on any console error or request to another host.

    `visit.faults` lists those so far, and `visit.cdn(folder)` lets a folder answer for the CDN.
    """
    context = browser.new_context(viewport={"width": 1280, "height": 900})
    context.set_default_timeout(60_000)
    faults = []
    context.on("console", lambda m: m.type == "error" and faults.append(f"{m.text} {m.location}"))
    context.on("weberror", lambda error: faults.append(str(error.error)))

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    context.route(lambda url: not url.startswith(("http://127.0.0.1:", "blob:")), refuse)

    def visit(path, root=address):
        page = context.new_page()
        page.goto(root + path)
        chromium.settle(page)
        return page

    def cdn(folder):
        def answer(route):
            file = folder / route.request.url.removeprefix(runtime.CDN)
            kind = {".mjs": "text/javascript", ".js": "text/javascript"}.get(file.suffix)
            route.fulfill(
                path=file, content_type=kind, headers={"access-control-allow-origin": "*"}
            )

        context.route(f"{runtime.CDN}*", answer)

    visit.faults, visit.cdn, visit.context = faults, cdn, context
    yield visit
    context.close()
    assert faults == []
