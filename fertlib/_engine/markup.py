"""Turning values into Markdown and HTML, so that text stays text."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from math import isfinite
from numbers import Integral, Real

import numpy as np
import pandas as pd

Formats = str | Mapping[object, str]

# A cell that starts with this, followed by names, runs only if all of them are true.
GUARD = "# Runs only if "
MISSING = "–"


def text(value: object, style: str = ".2f", missing: str = MISSING) -> str:
    """A value as a reader would write it. `style` applies to numbers that are not integers."""
    if value is None or value is pd.NA:
        return missing
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        value = format(value, style if "," in style else "d")
    elif isinstance(value, Real):
        if not isfinite(value):
            return missing
        value = format(value, style)
    # A true minus sign, and none on a number that rounds to zero.
    unsigned = re.sub(r"^-(?=0(\.0*)?%?$)", "", str(value))
    return re.sub(r"^-(?=[\d.,]+%?$)", "−", unsigned)


def markdown(plain: str) -> str:
    """Markdown that shows `plain` as it is."""
    return re.sub(r"([\\`*_{}\[\]<>&$#|~])", r"\\\1", re.sub(r"\s+", " ", plain))


def fill(template: str, values: Sequence[str]) -> str:
    """`template` with ⟦0⟧, ⟦1⟧ … replaced by the values."""
    return re.sub(r"⟦(\d+)⟧", lambda match: values[int(match[1])], template)


def caption(label: str, words: str) -> str:
    """A caption for a notebook, after its label if it has one."""
    return f"<p>{f'<b>{escape(label)}.</b> ' if label else ''}{escape(words)}</p>"


def table(frame: pd.DataFrame, formats: Formats, index: bool) -> str:
    """An HTML table with numbers to the right and words to the left."""
    labels = frame.index.to_frame(index=False) if index else pd.DataFrame()
    head = [
        f'<th scope="col">{escape(str(n))}</th>' if n else "<td></td>" for n in frame.index.names
    ]
    head = head if index else []
    columns = [
        [f'<th scope="row">{escape(text(value, "g"))}</th>' for value in labels[level]]
        for level in labels
    ]
    for name, column in frame.items():
        style = formats if isinstance(formats, str) else formats.get(name, ".2f")
        cells = [text(value, style) for value in column]
        numeric = all(re.fullmatch(r"[-−+±–\d.,%/ ]*", cell) for cell in cells)
        align = ' class="number"' if numeric else ' style="text-align: left"'
        title = ", ".join(map(str, name)) if isinstance(name, tuple) else str(name)
        head.append(f'<th scope="col"{align}>{escape(title)}</th>')
        columns.append([f"<td{align}>{escape(cell)}</td>" for cell in cells])
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
    return f"<table><thead><tr>{''.join(head)}</tr></thead><tbody>{body}</tbody></table>"


def ledger(rows: pd.DataFrame) -> str:
    """Ledger rows as an HTML table, with each note under its claim."""
    body = []
    for row in rows.map(lambda value: escape(str(value))).to_dict("records"):
        note = f"<br><small>{row['note']}</small>" if row["note"] else ""
        within = f"<br><small>{row['tolerance']}</small>" if row["tolerance"] else ""
        status = f'<span class="status {row["status"].replace(" ", "-")}">{row["status"]}</span>'
        body.append(
            f'<tr><td style="text-align: left"><b>{row["place"]}.</b> {row["claim"]}{note}</td>'
            f'<td data-title="Printed">{text(row["printed"]) or MISSING}{within}</td>'
            f'<td data-title="Computed">{text(row["computed"]) or MISSING}</td>'
            f'<td data-title="Status">{status}</td></tr>'
        )
    titles = "".join(f'<th scope="col">{t}</th>' for t in ["Printed", "Computed", "Status"])
    head = f'<thead><tr><th scope="col" style="text-align: left">Claim</th>{titles}</tr></thead>'
    return f'<table class="ledger">{head}<tbody>{"".join(body)}</tbody></table>'


def errata(slips: pd.DataFrame) -> str:
    """Distinct slips as an HTML list, each with its evidence and its consequence."""
    how = {
        "original": "Confirmed in the original",
        "own numbers": "Confirmed by the source's own numbers",
        "": "Not confirmed",
    }
    items = [
        f"<li><p><b>{row['source']}, {row['place']}.</b> {row['slip']}<br>"
        f"<i>{how[row['confirmed']]}.</i> {row['evidence']}<br>"
        f"<i>What follows.</i> {row['conclusion']}</p></li>"
        for row in slips.map(lambda value: escape(str(value))).to_dict("records")
    ]
    return f'<ol class="errata">{"".join(items)}</ol>'
