import pytest

from fertlib.ledger._judge import Formula, Found, judge


def claim(printed, **others):
    return {"printed": printed, "reading": "", "tolerance": "", "band": "", "note": ""} | others


@pytest.mark.parametrize(
    ("printed", "band", "result", "status"),
    [
        ("0.9", "", 0.889, "reproduced"),
        ("0.90", "", 0.889, "differs"),
        ("0.90", "0.02", 0.889, "approximate"),
        ("0.90", "1%", 0.889, "differs"),
        ("0.001", "15% or 0.002", 0.0025, "approximate"),
        ("25%", "", 25.4, "reproduced"),
        ("-0.5", "", 0.5, "differs"),
        ("1963", "", 1964, "differs"),
        ("≤ 5", "", 5.07, "differs"),
        ("≤ 5", "0.1", 5.07, "approximate"),
        ("> 0", "", 0, "differs"),
        ("1960 to 1965", "", 1962, "reproduced"),
        ("0.48", "", Found(2.06, with_slip=0.481), "erratum"),
        ("0.48", "", Found(2.06, with_slip=0.6), "differs"),
        ("0.48", "", Found(0.48, with_slip=0.48), "reproduced"),
        ("yes", "", True, "reproduced"),
        ("yes", "", False, "differs"),
        ("after", "", Found("before", with_slip="after"), "erratum"),
        ("yes", "", None, "no data"),
        ("3.7", "1", float("nan"), "no data"),
        ("", "", Formula(1.0, 1.0), "reproduced"),
        ("", "", Formula(1.5, 1.0, corrected=1.0), "erratum"),
        ("", "", Formula(1.5, 1.0, corrected=1.2), "differs"),
    ],
)
def test_the_status_follows_from_the_comparison(printed, band, result, status):
    assert judge(claim(printed, band=band), result, confirmed=True)["status"] == status


@pytest.mark.parametrize(
    ("printed", "result"),
    [("0.48", Found(2.06, with_slip=0.481)), ("", Formula(1.5, 1.0, corrected=1.0))],
)
def test_a_slip_seen_only_in_our_copy_is_unconfirmed(printed, result):
    assert judge(claim(printed), result, confirmed=False)["status"] == "unconfirmed"


def test_what_a_formula_gives_is_not_shown_as_printed():
    row = judge(claim(""), Formula(54.598, 0.018, corrected=0.018), confirmed=False)
    assert (row["printed"], row["computed"]) == ("a formula", "0.0180")
    assert row["note"] == "The formula in our copy gives 54.5980 here."


@pytest.mark.parametrize(("value", "status"), [(45, "reproduced"), (57, "approximate")])
def test_our_reading_is_tested_and_shown_as_ours(value, status):
    row = judge(claim("close", reading="≤ 50%", band="10"), value, confirmed=False)
    assert (row["printed"], row["status"]) == ("close", status)
    assert row["tolerance"] == "our reading: ≤ 50%; band ±10"
