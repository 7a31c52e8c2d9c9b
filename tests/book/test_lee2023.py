"""The chapters and the assignment on Lee (2023) say what their parameters imply."""

import re

import pytest

from fertlib._course import _fill, _masters
from tests.chapters import read

pytestmark = pytest.mark.book

# Half want none and half want twelve: a mean of six, with no woman near it.
SPREAD = [0.5, *[0] * 11, 0.5]


def text(name, **parameters):
    return read(name, **parameters).text.replace("\\", "")


def test_the_usual_page_credits_lee_and_redraws_his_evidence():
    usual = text("heterogeneous")
    assert "conference paper of 1981" in usual
    assert "$alpha$ = 1.56 and $m$ = 0.32" in usual
    assert "model-read from Lee's slides 23 and 24, to within 0.007 in p" in usual
    assert "add up to 1.98" in usual
    assert "at 3.3, 6.7, 10.0 and 13.3 years" in usual
    assert "the mean of these targets, 2.00" in usual
    assert "flagged `after_fall` for 19% of the cycle" in usual
    assert "0.16 too high" in usual
    assert "equal to the target during the fall" in usual
    assert "not to be trusted" not in usual
    assert "TFR dips 0.9" in usual
    assert "turns negative" not in usual
    assert "the first row is 0.37, as he prints" in usual
    assert re.findall(r"\b(\d+) +1\.50 +0\.20", usual) == ["0", "5", "10"]  # α = D, λ = m/D
    assert usual.count("Note.") == 1  # The exercise that breaks the formula on purpose.


def test_the_area_and_the_steps_stop_with_the_span():
    wide = text("heterogeneous", mean_target=6, target_shares=SPREAD)
    assert "It has no step down within the span" in wide
    # Half of the women have 0.3 × 20 births.
    assert "The area under fertility is 3.00, against a mean target of 6.00" in wide
    assert "not to be trusted: some targets cannot be reached within the span; some" in wide


def test_a_flat_tfr_has_no_peak():
    slow = text("heterogeneous", birth_rate=0.1, amplitude=0, rate=0.01)
    # The 1980 model is over two children below its target here, but the fall explains little.
    assert "TFR dips 0.0" in slow
    assert "which is at 10.0 years" in slow
    assert "The area under fertility is 1.60" in slow  # F(1) + F(2)
    assert "flagged `out_of_reach` for 100% of the cycle" in slow
    assert "too high throughout" in slow
    assert "is flat, so it has no peak" in slow


def test_a_tfr_at_its_ceiling_has_no_lead():
    fast = text("heterogeneous", target_shares=[1], mean_target=5, amplitude=3, cycle_length=10)
    assert fast.count("whole TFR turns negative") == 1  # In the cycle, and not in the slow fall.
    assert "there is no bell, because nobody wants a child" in fast
    assert "no single peak. It levels off at 6.00" in fast  # mβ


def test_the_verdict_on_botswana_follows_the_birth_rate():
    usual = text("botswana")
    # F(1) loses m f(1) θ(1 − θ), where θ = 1/3 of a year.
    assert f"$F(1)$ = {0.9 - 0.3 * 0.24 * 2 / 9:.3f} in place of 0.900" in usual
    assert "a poor match" in usual
    assert "The commonest stated ideal is 4" in usual
    assert "seldom do as badly as the survey" in usual
    assert "No raw share is negative" not in usual
    assert "the figure is 71%" in usual
    assert "the median trial still misplaces 58%" in usual
    # At this pace the inversion has more sizes than the stated ideals do.
    assert "never do as badly" in text("botswana", birth_rate=1)

    slow = text("botswana", birth_rate=0.05)
    assert "fall in the last, open size, 2+. That flatters every score" in slow
    assert "commonest" not in slow


def test_lees_claims_and_the_offset_follow_the_parameters():
    usual = text("contraception")
    assert "and unchanged in the long run" in usual
    assert "That is as Lee says" in usual
    assert "unwanted births rise from 0.00 to 0.40" in usual  # 0.03 × (20 − 2/0.3)
    assert "55% of the count is offset" in usual
    assert "out of reach" not in usual

    wide = text("contraception", target_shares=SPREAD, timing_failure=0.5, number_failure=0.2)
    assert "50% of women want more than the 6 births" in wide
    assert "mistimed births add to the families of women short of time" in wide
    # At m = 0.65, twelve births leave 20 − 12/0.65 years at risk, for half of the women.
    assert f"unwanted births per woman {0.2 * 0.5 * (20 - 12 / 0.65):.2f} higher" in wide
    assert "need not follow the rule" in wide

    brief = text("contraception", birth_rate=1, span=1, failures_carried=1)
    assert "Averaged over a cohort's first year," in brief
    assert "the claim is not tested" in brief
    assert "nothing to offset" in brief
    assert "unwanted births stay at about 0.00" in brief


def test_the_assignment_says_when_its_targets_mislead():
    def filled(country):
        values = {"country": country, "data": "", "birth_rate": 0.3, "span": 20.0}
        cells = _fill.fill(_masters.find("differing-targets").path, values).notebook.cells
        return "\n".join(cell.source for cell in cells).replace("\\", "")

    usual, niger = filled("USA"), filled("NER")
    assert "age pattern is frozen from 2020" in usual
    assert "Without the years that rest on the frozen age pattern" in usual
    for remark in ("the inferred target is too low", "the target is out of reach"):
        assert remark in niger
        assert remark not in usual
