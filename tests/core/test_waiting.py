"""Writes that wait for long work leave a web process threads for orders."""

import time
from concurrent.futures import ThreadPoolExecutor

from core import waiting
from core.locks import changing_market
from core.long_work import beside_market
from tests.clients import Api
from tests.matching.test_recovery import in_thread
from tests.processes import wait_until


def test_only_a_few_writes_wait_and_the_rest_are_told_to_come_back(live_house, client, monkeypatch):
    monkeypatch.setattr(waiting, "MOST_WAITING", 2)
    monkeypatch.setattr(waiting, "STILL_SECONDS", 0.05)
    admin = live_house.user("SA", "1001")
    api = Api(admin)
    client.force_login(admin)

    def account(code):
        return {"code": code, "name": "New", "category": "house"}

    def add(code, key=None):
        return in_thread(pool, api.send, "accounts/", account(code), key)

    def halt():
        with changing_market():
            return "done"

    with ThreadPoolExecutor(3, initializer=waiting.ration_this_thread) as pool:
        with beside_market(undone=True):
            first = add("A", key="1")
            wait_until(lambda: len(waiting.waiting_threads()) == 1)
            repeat = add("A", key="1")
            wait_until(lambda: len(waiting.waiting_threads()) == 2)
            page = in_thread(pool, client.post, "/accounts/new/", account("C")).result()
            for answer in (add("B").result(), add("A", key="1").result(), page):
                assert (answer.status_code, answer["Retry-After"]) == (429, "5")
                assert "Nothing was changed" in answer.text
            assert in_thread(pool, halt).result() == "done"
        assert first.result().status_code == 201
        assert repeat.result()["Repeated"] == "true"
        assert add("B").result().status_code == 201


def test_a_queue_that_moves_turns_nobody_away(monkeypatch):
    monkeypatch.setattr(waiting, "MOST_WAITING", 1)
    monkeypatch.setattr(waiting, "STILL_SECONDS", 60)

    def write(_):
        with waiting.unless_crowded(lambda: False):
            time.sleep(0.01)
            return len(waiting.waiting_threads())

    with ThreadPoolExecutor(8, initializer=waiting.ration_this_thread) as pool:
        assert list(pool.map(write, range(8))) == [1] * 8
