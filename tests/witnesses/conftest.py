import pytest

from tests.fixtures import built_once
from tests.witnesses.desk import settle_first_day


@pytest.fixture
@built_once
def desk(house):
    settle_first_day(house)
    return house
