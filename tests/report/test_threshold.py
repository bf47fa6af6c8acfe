"""The threshold rule and the choice of groups, which every kind of report shares."""

import numpy as np
import pytest

from scotfarm.report.disclosure.groups import SafeGroups, named_groups
from scotfarm.report.disclosure.scenarios import ScenarioDisclosure
from scotfarm.report.disclosure.threshold import Threshold


def survey(*sizes):
    """A threshold of five, a grouping with these sizes, and every record."""
    codes = np.repeat(range(len(sizes)), sizes)
    threshold, everyone = Threshold(5, np.ones(len(codes))), codes >= 0
    return threshold, named_groups(threshold, "Type", "ABCDEFG", codes, everyone), everyone


def names(groups):
    return [group.name for group in groups]


def test_a_record_counts_as_its_sample_farms():
    threshold = Threshold(5, np.array([4.0, 1.0]))
    first, both, neither = np.array([[True, False], [True, True], [False, False]])
    assert (threshold.enough(first), threshold.enough(both)) == (False, True)
    assert threshold.too_few(both, first)
    assert not threshold.too_few(both, neither)


def test_the_smallest_named_group_hides_a_small_one():
    threshold, types, everyone = survey(6, 9, 2)
    rows = SafeGroups(threshold, [types], everyone).rows(everyone)
    assert names(rows) == ["All farms", "B", "Together: A; smaller groups"]


def test_a_group_in_which_few_farms_change_is_not_shown_alone():
    threshold, types, everyone = survey(6, 7, 9)
    changed = np.arange(22) >= 4  # Two of the first group, and all of the others
    rows = SafeGroups(threshold, [types], everyone, changed).rows(everyone)
    assert names(rows) == ["All farms", "C", "Together: A; B"]


def test_one_unsolved_farm_leaves_every_comparison_and_one_changed_farm_hides_its_scenario():
    threshold, types, everyone = survey(6, 7)
    first = np.arange(13) == 0
    solved = {"base": everyone, "fails": ~first, "narrow": everyone}
    changed = {"base": ~everyone, "fails": everyone, "narrow": np.roll(first, 1)}
    found = ScenarioDisclosure(threshold, solved, lambda _: [types], lambda n: [changed[n]])
    assert [farms.sum() for farms in found.compared.values()] == [12, 12, 12]
    assert list(found.withheld) == ["narrow"]
    assert names(found.groups["fails"]) == ["All farms", "A", "B"]


@pytest.mark.parametrize("seed", range(20))
def test_the_rows_share_out_the_farms_and_none_has_too_few(seed):
    random = np.random.default_rng(seed)
    threshold, types, everyone = survey(20, 20, *random.integers(1, 9, size=5))
    changed = random.random(len(everyone)) < 0.7
    _, *rows = SafeGroups(threshold, [types], everyone, changed).rows(everyone)
    assert (np.sum([row.members for row in rows], axis=0) == 1).all()
    assert all(row.members.sum() >= 5 for row in rows)
    assert not any(0 < (row.members & changed).sum() < 5 for row in rows)
