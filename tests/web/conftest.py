import pytest
from django.test import Client

from tests.web.book import settle_two_days


@pytest.fixture
def book(house):
    return settle_two_days(house)


@pytest.fixture
def login(house):
    """`login("CRU", "3001")` is a client logged in as a new user, who is its `user`."""

    def logged_in(roles, member=""):
        client = Client()
        client.user = house.user(roles, member)
        client.force_login(client.user)
        return client

    return logged_in


@pytest.fixture
def ops(login):
    return login("CLEARING")
