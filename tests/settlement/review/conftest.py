import pytest

from tests.settlement.review.gold import trade_gold


@pytest.fixture
def gold(house, redis):
    return trade_gold(house)
