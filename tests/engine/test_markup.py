import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from fertlib._engine import markup


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (np.int64(1957), "1957"),
        (2.345678, "2.35"),
        (-0.5, "−0.50"),
        (-0.001, "0.00"),
        (np.nan, "–"),
        (np.True_, "yes"),
        ("15-19", "15-19"),
    ],
)
def test_text(value, shown):
    assert markup.text(value) == shown


@given(st.text(alphabet="ab*_`[]()<>&#;\\!$~{}|/"))
def test_escaped_text_renders_as_itself(text):
    tokens = MarkdownIt().parseInline(markup.markdown(text))[0].children
    assert "".join(token.content for token in tokens if token.type == "text") == text


def test_a_table_escapes_every_part():
    frame = pd.DataFrame({"<c>": ["<v>"]}, index=pd.Index(["<i>"], name="<n>"))
    html = markup.table(frame, ".2f", index=True)
    assert all(f"&lt;{part}&gt;" in html for part in "cvin")
