"""A mark given by hand belongs to the work that the teacher saw."""

import pytest

FLAG = "Cell check-4_4 got 0.5 by hand before the work changed."


def problems_after_marking(course):
    return course.nbgrader("autograde", "week", "--force").export()["ann"]["problems"]


def test_it_stays_flagged_on_changed_work_until_it_is_resolved(marked):
    marked.mark_by_hand("ann", "check-4_4", 0.5)
    assert FLAG not in problems_after_marking(marked)
    marked.hand_in("ann", marked.work(answer_4_1=0.8, answer_4_4=2))
    assert FLAG in problems_after_marking(marked)
    assert FLAG in problems_after_marking(marked)
    marked.mark_by_hand("ann", "check-4_4", 0.5)
    assert FLAG not in marked.export()["ann"]["problems"]
    assert FLAG not in problems_after_marking(marked)


@pytest.mark.parametrize("score", [0.25, None])
def test_a_new_scan_is_a_change_and_a_new_mark_settles_it(marked, score):
    marked.mark_by_hand("ann", "check-4_4", 0.5)
    (marked.root / "submitted/ann/week/proof.pdf").write_text("a scan")
    assert FLAG in problems_after_marking(marked)
    with marked.gradebook() as book:  # as a script would, which leaves nbgrader's flag set
        book.find_grade("check-4_4", "lesson", "week", "ann").manual_score = score
        book.db.commit()
    assert "before the work changed" not in marked.export()["ann"]["problems"]
