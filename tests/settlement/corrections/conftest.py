import pytest

from tests.settlement.corrections.options import OptionDesk
from tests.settlement.corrections.slips import Operator


@pytest.fixture
def operator(house):
    return Operator(house)


@pytest.fixture
def options(house):
    return OptionDesk(house)
