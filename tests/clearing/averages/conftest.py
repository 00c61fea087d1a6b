import pytest

from tests.clearing.averages.office import Office


@pytest.fixture
def office(house):
    return Office(house)
