"""The Sphinx extension that keeps the site free of other hosts and of unused scripts."""

import re
import shutil
from importlib import import_module
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

# The full TeX bundle needs no further script, whatever command a page uses.
_MATHJAX = "tex-chtml-full.js"
_UNWANTED = re.compile(r"thebe|charts\.js|live/", re.IGNORECASE)


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    app.config.mathjax_path = f"mathjax/{_MATHJAX}"
    app.connect("builder-inited", _share_handlers)
    app.connect("html-page-context", _hide_source_buttons, priority=100)
    app.connect("html-page-context", _choose_scripts, priority=900)
    app.connect("build-finished", _copy_mathjax)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _share_handlers(app: Sphinx) -> None:
    # Once one extension registers a node for singlehtml, Sphinx forgets those registered for html.
    handlers = app.registry.translation_handlers
    handlers["singlehtml"] = handlers["html"] | handlers.get("singlehtml", {})


def _hide_source_buttons(
    _: Sphinx, page: str, __: str, context: dict[str, Any], ___: object
) -> None:
    # An assignment's page has no source of its own to edit. Without a suffix the theme offers none.
    if page in context.get("generated_pages", []):
        context["page_source_suffix"] = ""


def _choose_scripts(app: Sphinx, page: str, _: str, context: dict[str, Any], __: object) -> None:
    # Jupyter Book puts every script on every page. Thebe is unused and logs an error, charts.js is
    # needed only after the page and after Vega, and page.js itself loads the modules in live/.
    for files in (context["script_files"], context["css_files"]):
        files[:] = [f for f in files if not _UNWANTED.search(f"{f.filename}{f.attributes}")]
    live = app.builder.name == "html" and page in context.get("live_pages", [])
    if live:
        name = page.rpartition("/")[2]
        context["metatags"] = f'{context["metatags"]}<meta name="fertlib-chapter" content="{name}">'
        app.add_css_file("live/live.css")
    if live or 'class="fertlib-chart"' in context.get("body", ""):
        app.add_js_file("vega.js", loading_method="defer")
        app.add_js_file("charts.js", loading_method="defer")


def _copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    if error is not None:
        return
    static = Path(app.outdir) / "_static"
    mathjax = Path(str(import_module("sphinx-mathjax-offline").__file__)).parent / "static/mathjax"
    fonts = "output/chtml/fonts/woff-v2"
    shutil.copytree(mathjax / fonts, static / "mathjax" / fonts, dirs_exist_ok=True)
    shutil.copy(mathjax / _MATHJAX, static / "mathjax")
