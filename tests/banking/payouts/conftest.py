import pytest

from tests.banking.payouts.accounts import ROWS


@pytest.fixture
def banked(book):
    book.load("bank-accounts", *ROWS)
    return book
