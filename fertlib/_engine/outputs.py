"""What a chapter computed, as the HTML of its page."""

import json
import re
from html import escape
from typing import Any

from fertlib._engine.cells import VEGA_LITE, Output, about


def as_html(output: Output, name: str) -> str | None:
    """The HTML of something that `fertlib.page` showed in the chapter `name`, or else None."""
    recorded = about(output)
    if recorded.get("kind") == "caption":  # It is for notebooks. Here a figure holds its own.
        return ""
    if recorded.get("kind") in ("figure", "table"):
        html = _figure(output["data"], recorded, name)
    elif recorded.get("kind") in ("ledger", "note"):
        html = output["data"]["text/html"]
    else:
        return None
    # Outputs hold plain text, the reader's among it, which must not be taken for maths.
    return f'<div class="fertlib-output mathjax_ignore">{html}</div>'


def plain_html(output: Output) -> str:
    """Any other output, for a page that Sphinx will not see."""
    data = output.get("data") or {"text/plain": output["text"]}
    if "text/markdown" in data:
        return f"<p>{inline_html(data['text/markdown'])}</p>"
    if "text/html" in data:
        table = f'<div class="fertlib-table" tabindex="0">{data["text/html"]}</div>'
        return f'<div class="fertlib-output mathjax_ignore">{table}</div>'
    return f'<div class="highlight"><pre tabindex="0">{escape(data["text/plain"])}</pre></div>'


def inline_html(markdown: str) -> str:
    """A computed value of the prose, with Sphinx's quotation marks and its mark-up for maths."""
    if not re.search(r"""[\\`*_\[<&$'"]""", markdown):
        return escape(markdown)
    from markdown_it import MarkdownIt  # Most values are numbers, which need none of this.
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    parser = MarkdownIt("commonmark", {"html": False, "typographer": True}).enable("smartquotes")
    parser.use(dollarmath_plugin, renderer=lambda tex, _: rf"\({escape(tex)}\)")
    return str(parser.renderInline(markdown))


def anchor(name: str, label: str) -> str:
    """An id that is unique in the whole book, as the PDF is made from one page."""
    return re.sub(r"\W+", "-", f"{name}-{label}").lower()


def _figure(data: dict[str, Any], recorded: dict[str, Any], name: str) -> str:
    label = recorded.get("label")  # What a reader adds has no number.
    words = f"<b>{label}.</b> " * bool(label) + escape(recorded["caption"])
    caption = f"<figcaption>{words}</figcaption>"
    if recorded["kind"] == "figure":
        spec = {key: value for key, value in data[VEGA_LITE].items() if key != "$schema"}
        text = json.dumps(spec, separators=(",", ":")).replace("<", "\\u003c")
        body = (
            f'<div class="fertlib-chart"><script type="application/json">{text}</script>'
            f"<noscript>{escape(spec['description'])}</noscript></div>{caption}"
        )
    else:
        region = f'class="fertlib-table" tabindex="0" role="group" aria-label="{label or "Table"}"'
        body = f"{caption}<div {region}>{data['text/html']}</div>"
    opening = f'<figure id="{anchor(name, label)}">' if label else "<figure>"
    return f"{opening}{body}</figure>"
