"""What the ledger may say of an author, across all the sources."""

import pytest

from fertlib import ledger
from fertlib._engine import markup


@pytest.fixture(scope="module")
def rows():
    return ledger.table()


def test_each_slip_says_how_it_was_confirmed_and_what_follows():
    slips = ledger.errata()
    assert set(slips["confirmed"]) <= {"original", "own numbers", ""}
    assert (slips[["place", "slip", "evidence", "conclusion"]] != "").to_numpy().all()


def test_rows_blame_a_listed_slip_exactly_when_it_explains_them(rows):
    blamed = rows[rows["slip"] != ""]
    assert blamed["status"].tolist() == ledger.errata()["status"][blamed["slip"]].tolist()
    assert not rows.drop(blamed.index)["status"].isin(["erratum", "unconfirmed"]).any()


def test_a_slip_with_nothing_to_compute_must_be_seen_in_the_original():
    assert set(ledger.errata().query("claims == 0")["confirmed"]) <= {"original"}


def test_a_slip_that_two_sources_share_is_counted_once(rows):
    assert set(rows.loc[rows["slip"] == "lee1980/eq30", "source"]) == {"Lee (1980)", "Lee (2023)"}
    table5 = rows.loc[["lee1980/table5-0.05", "lee1980/table5-0.10"]]
    assert ledger._totals(table5) == "erratum: 2 (from 1 slip)"


def test_no_threshold_of_ours_is_shown_as_printed(rows):
    ours = rows[rows["tolerance"].str.startswith("our reading")]
    readings = ours["tolerance"].str.extract(r"our reading: ([^;]*)")[0]
    assert len(ours) > 10
    assert not (ours["printed"] == readings).any()


def test_the_list_of_slips_keeps_text_as_text():
    html = markup.errata(ledger.errata().assign(slip="<b>x & y"))
    assert html.count("&lt;b&gt;x &amp; y") == len(ledger.errata())
