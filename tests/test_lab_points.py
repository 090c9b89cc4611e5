"""Each lab gives its points for the right code, and for no other: `make test-labs`."""

import pytest
from lab_trees import LABS, edit, fill_gaps, grade, mistakes_of, name_of, solved, untouched

pytestmark = pytest.mark.graded


def steps_before_the_last(lab):
    return sorted({gap.step for gap in lab.gaps})[:-1]


@pytest.mark.parametrize("lab", LABS, ids=name_of)
def test_the_solution_gets_every_point(lab, tmp_path):
    result = grade(lab, solved(lab, tmp_path))
    assert result.score == result.most == 100, result.as_text(with_output=False)
    assert result.notes == []


@pytest.mark.parametrize("lab, step", [(lab, step) for lab in LABS
                                       for step in steps_before_the_last(lab)],
                         ids=lambda value: getattr(value, "name", value))
def test_a_step_earns_its_points_while_the_later_gaps_are_open(lab, step, tmp_path):
    fill_gaps(lab, untouched(lab, tmp_path), step)
    result = grade(lab, tmp_path, *(check.name for check in lab.checks if check.step == step))
    assert result.score == result.most < 100, result.as_text(with_output=False)
    assert result.notes == []


@pytest.mark.parametrize("lab, mistake", [(lab, mistake) for lab in LABS
                                          for mistake in mistakes_of(lab)], ids=name_of)
def test_a_typical_mistake_loses_points_and_gets_a_hint(lab, mistake, tmp_path):
    edit(solved(lab, tmp_path) / mistake.file, mistake.right, mistake.wrong)
    [outcome] = grade(lab, tmp_path, mistake.check).outcomes
    assert outcome.score == 0
    assert mistake.hint in (outcome.failure.hint or outcome.check.hint), outcome.explanation
