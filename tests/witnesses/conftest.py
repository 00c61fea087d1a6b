import pytest

from tests.witnesses.desk import settle_first_day


@pytest.fixture
def desk(house):
    settle_first_day(house)
    return house
