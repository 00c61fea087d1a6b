"""Clients of the pages and the API, each as a new user of `house`."""

import json

import pytest
from django.test import Client

from core import clock, keeping
from core.audit_log import Stamp
from members.tokens import issue_token


class Api(Client):
    """Sends JSON and a token. A path with no leading slash is under /api/v1/."""

    def __init__(self, user):
        _, self.secret = issue_token(
            user=user, name="test", days=1, stamp=Stamp("test", clock.now())
        )
        super().__init__(headers={"Authorization": f"Token {self.secret}"})
        self.user = user

    def generic(self, method, path, *args, **options):
        is_whole = path.startswith(("/", "http"))
        return super().generic(method, path if is_whole else f"/api/v1/{path}", *args, **options)

    def send(self, path, body=None, key=None):
        headers = {"Idempotency-Key": key} if key else {}
        return self.post(path, json.dumps(body or {}), "application/json", headers=headers)

    def rows(self, path):
        """Those of every page of a list."""
        rows = []
        while path:
            response = self.get(path)
            assert response.status_code == 200, response.content
            rows += response.json()["results"]
            path = response.json()["next"]
        return rows


@pytest.fixture
def sharing_polls():
    """As in the process that serves live pages."""
    with keeping.switched_on():
        yield


@pytest.fixture
def api(house):
    """`api("TRU", "1001")`."""
    return lambda roles, member="": Api(house.user(roles, member))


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
