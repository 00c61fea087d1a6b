import pytest

from tests.defaults.cases.failing import declare, miss_a_payment
from tests.fixtures import House
from tests.snapshots import fill_empty_database


@pytest.fixture
def house(db, tmp_path):
    """The house of `failing.py`, once 3001 has missed its payment."""
    house = House(tmp_path)
    fill_empty_database("missed payment", lambda: miss_a_payment(house.open()))
    return house


@pytest.fixture
def case(house):
    return declare()
