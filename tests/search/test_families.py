"""Medium graphs of many kinds against igraph's Yen: plain, prepared and in batches."""

import pytest

from families import FAMILIES, cross_check


@pytest.mark.filterwarnings("ignore:Couldn't reach some vertices")
@pytest.mark.parametrize("family", FAMILIES)
def test_costs_agree_with_igraph(family):
    assert cross_check(family, 1, 400, 200) > 1000
