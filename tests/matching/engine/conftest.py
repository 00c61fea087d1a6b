import pytest

from tests.matching.engine.exchange import Exchange


@pytest.fixture
def gold():
    return Exchange()
