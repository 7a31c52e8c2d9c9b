import json
import re
import subprocess
import sys
from dataclasses import asdict, replace
from html import unescape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertlib import page
from fertlib._base._paths import ROOT
from fertlib._engine import browser, markup, outputs
from fertlib._engine.cells import Cell
from fertlib._engine.prepare import prepare
from fertlib._engine.run import run
from fertlib._publish.chapters import Book

SAMPLE = prepare((ROOT / "tests/publish/sample.md").read_text(encoding="utf-8"))


def results(*sources):
    return list(run([Cell(f"code-{i}", "code", source) for i, source in enumerate(sources)], {}))


def ask(texts=None, edits=None):
    chapter = {
        "name": "sample",
        "address": "part/sample",
        "number": 3,
        "titles": {"index": "Front"},
    }
    request = {
        "chapter": chapter | {"kept": {}, "cells": [asdict(cell) for cell in SAMPLE]},
        "texts": {"rate": "0.25", "label": "plain"} | (texts or {}),
        "edits": edits or {},
        "reading": {},
        "files": {},
    }
    return json.loads(browser.answer(json.dumps(request), lambda cell: None))


def test_the_engine_loads_no_build_tool():
    code = (
        "import sys, fertlib._engine.browser, fertlib._engine.run, fertlib._engine.prepare;"
        "print(*{'sphinx', 'papermill', 'vl_convert'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_outputs_keep_their_order_and_the_last_value_is_shown():
    first, quiet = results("print('a'); display(1); print('b')\nx = 2\nx + 1", "x;")
    shown = [output.get("text") or output["data"]["text/plain"] for output in first.outputs]
    assert (shown, quiet.outputs) == (["a\n", "1", "b\n", "3"], [])


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("x = 1\n1 / 0", "ZeroDivisionError: division by zero (line 2 of the cell)"),
        ("x = (", "SyntaxError: '(' was never closed (line 1 of the cell)"),
        ("raise SystemExit(3)", "SystemExit: 3 (line 1 of the cell)"),
        ("import fertlib\nfertlib.datasets.fertility('Japon')", "Unknown country 'Japon'."),
    ],
)
def test_an_error_ends_the_run_at_its_cell(source, cause):
    (failed,) = results(source, "print('never')")
    assert failed.error.startswith(cause)


def test_endless_printing_is_cut_short():
    (cell,) = results("for i in range(10**5): print('again')")
    assert cell.outputs[0]["text"].endswith("The rest is not shown.\n")
    assert len(cell.outputs[0]["text"]) < 101_000


def test_a_trial_sees_the_chapter_but_changes_nothing_after_it():
    tried = "wait = 99\nline *= 0\nprint(wait * rate)\n1 / 0"
    cells = [replace(cell, source=tried) if cell.kind == "trial" else cell for cell in SAMPLE]
    done = list(
        run([*cells, Cell("last", "code", "print(line.sum())")], {"rate": 0.25, "label": "x"})
    )
    printed = [o["text"] for cell in done for o in cell.outputs if "text" in o]
    assert printed == ["24.75\n", "twice 8.0\n", "4.0\n"]
    assert [cell.id for cell in done if cell.error] == ["sample-double"]


def test_the_browser_gets_values_numbers_and_what_is_skipped():
    slow, fast = ask(), ask({"rate": "2", "label": "<b> *x*"})
    assert slow["figures"]["line"] == ["Figure 3.1", "sample-figure-3-1"]
    assert sum(cell["skipped"] for cell in slow["cells"].values()) == 4
    values = [value for cell in fast["cells"].values() for value in cell["values"]]
    assert values == ["0.50", "&lt;b&gt; *x*", "1.00"]
    assert "rate = 2.0  # A rate" in fast["notebook"]


def test_the_browser_gets_faults_by_field_and_a_failure_by_cell():
    assert ask({"rate": "3"})["faults"] == {"rate": "rate must be from 0 to 2, not 3."}
    failure = ask(edits={"code-2": "from fertlib import charts, page"})["failure"]
    assert failure["place"].startswith("the text “## Always")
    assert failure["cause"] == "NameError: name 'wait' is not defined"


@given(st.text(st.sampled_from(list("ab<>&$*_`[]()\\!#{}|~;/:=")), min_size=1))
def test_any_text_in_the_prose_stays_text(text):
    html = outputs.inline_html(markup.markdown(text))
    assert "<" not in html
    assert unescape(html) == text


def test_kept_results_serve_later_runs_of_the_books_code_alone(monkeypatch):
    monkeypatch.setattr(page, "_KEPT", {})
    slow = "@page.kept\ndef slow(x):\n    print('work')\n    return 2 * x"
    cells = [
        Cell("code-1", "code", "x = 1  # Any", tags=["parameters"]),
        Cell("code-2", "code", f"from fertlib import page\n{slow}\nprint(slow(x))"),
    ]
    chapter = {"name": "a", "address": "a", "number": 1, "titles": {}}
    chapter |= {"cells": list(map(asdict, cells)), "kept": {'["slow", [1]]': "2"}}

    def printed(x, edits):
        request = {"chapter": chapter, "texts": {"x": x}, "edits": edits}
        reply = browser.answer(json.dumps(request | {"reading": {}, "files": {}}), len)
        return re.sub("<.*?>", "", json.loads(reply)["cells"]["code-2"]["outputs"][0]).split()

    edit = {"code-2": cells[1].source.replace("2 * x", "3 * x")}
    runs = [printed("1", {}), printed("4", {}), printed("4", edit), printed("4", {})]
    assert runs == [["2"], ["work", "8"], ["work", "12"], ["8"]]


def test_a_trial_goes_last_in_the_notebook_and_may_fail_there():
    last = json.loads(ask(edits={"sample-double": "wait = 1 / 0"})["notebook"])["cells"][-1]
    assert (last["source"], last["metadata"]) == ("wait = 1 / 0", {"tags": ["raises-exception"]})


@pytest.mark.parametrize(
    ("name", "texts", "field"),
    [("heterogeneous", {"target_shares": "0.5, 0.6"}, "target_shares"), ("tempo", {}, "country")],
)
def test_what_only_the_chapter_can_refuse_goes_to_its_field(name, texts, field, tmp_path):
    rows = [f"{code},2020,{age},0.05\n" for code in ["PER", "CHL"] for age in range(15, 50)]
    (tmp_path / "two.csv").write_text("country,year,age,rate\n" + "".join(rows))
    found = Book().chapter(name)
    usual = {key: str(parameter.default) for key, parameter in found.parameters.items()}
    chapter = {"name": name, "number": 1, "kept": {}, "cells": list(map(asdict, found.cells))}
    request = {"chapter": chapter, "texts": usual | texts, "edits": {}, "reading": {}}
    request["files"] = {"data": str(tmp_path / "two.csv")} if "data" in usual else {}
    assert list(json.loads(browser.answer(json.dumps(request), len))["faults"]) == [field]


def test_a_trial_gets_the_notes_that_the_chapter_has_silenced():
    opening = "import warnings, fertlib.moving_target as mt\nwarnings.simplefilter('ignore')"
    absurd = "mt.period_tfr(mt.transition(6, 2, 0, 10), 9);"
    cells = [Cell("a", "code", opening), Cell("b", "trial", absurd), Cell("c", "code", absurd)]
    _, trial, later = run(cells, {})
    assert "The TFR is negative" in trial.outputs[0]["data"]["text/plain"]
    assert later.outputs == []
