import pytest

from tests.fixtures import built_once
from tests.settlement.review.gold import trade_gold


@pytest.fixture
@built_once
def gold(house, redis):
    return trade_gold(house)
