import pytest

from tests.clearing.moves.desk import Desk
from tests.web.book import settle_two_days


def _desk(book):
    book.load("accounts", "1001,H3,Test H3,house")
    return Desk(book)


@pytest.fixture
def desk(book):
    return _desk(book)


@pytest.fixture
def live_desk(live_house):
    return _desk(settle_two_days(live_house))
