import pytest

from tests.settlement.corrections.slips import Operator


@pytest.fixture
def operator(house):
    return Operator(house)
