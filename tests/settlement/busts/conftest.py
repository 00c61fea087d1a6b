import pytest

from tests.settlement.busts.desk import Desk


@pytest.fixture
def desk(house):
    return Desk(house)
