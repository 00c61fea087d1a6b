"""What docs/api.md promises of every route."""

from datetime import UTC, datetime

from django.test import Client

from accounts.models import Account
from core import clock

NEW = {"code": "K1", "name": "Keyed", "category": "house"}


def error(response):
    body = response.json()
    return response.status_code, body["code"], [cause["field"] for cause in body["causes"]]


def test_a_key_makes_a_write_happen_once_and_a_refusal_frees_it(api):
    admin = api("MA", "1001")
    taken = admin.send("accounts/", NEW | {"code": "H1"}, key="k")
    assert error(taken) == (422, "account_exists", ["code"])
    first, again = (admin.send("accounts/", NEW, key="k") for _ in range(2))
    assert (again.status_code, again.json(), again["Repeated"]) == (201, first.json(), "true")
    assert error(admin.send("accounts/", NEW | {"code": "K2"}, key="k")) == (409, "key_reused", [])
    assert api("MA", "5001").send("accounts/", NEW, key="k").json()["member"] == "5001"
    assert Account.objects.filter(name="Keyed").count() == 2


def test_paging_neither_skips_nor_repeats_when_rows_arrive(house, api):
    admin = api("MA", "1001")
    first = admin.get("accounts/?limit=2").json()
    house.load("accounts", "1001,A1,Before,house", "1001,M1,After,house")
    rows = first["results"] + admin.rows(first["next"])
    assert [row["code"] for row in rows] == ["H1", "H2", "M1", "N1", "S1"]
    assert error(admin.get("accounts/?cursor=x")) == (400, "invalid", ["cursor"])
    assert error(admin.get("accounts/?limit=1001")) == (400, "invalid", ["limit"])


def test_every_error_has_one_shape_and_its_code(api):
    staff = api("MARKET")
    rate = {"as_of": "9999-01-01T00:00:00Z", "currency": "EUR", "usd_rate": 1.1}
    assert error(staff.send("rates/spot/", rate)) == (400, "invalid", ["as_of", "usd_rate"])
    assert error(staff.get("rates/spot/?since=soon")) == (400, "invalid", ["since"])
    assert error(staff.post("rates/spot/", "{", "application/json")) == (400, "invalid", [])
    assert error(Client().get("/api/v1/products/")) == (401, "not_authenticated", [])
    assert error(staff.get("audit-log/")) == (403, "forbidden", [])
    assert error(staff.get("products/NONE/")) == (404, "not_found", [])
    assert error(staff.get("prices/2016-02-30/")) == (404, "not_found", [])
    assert error(staff.delete("products/DG/")) == (405, "method_not_allowed", [])
    assert error(staff.send("rates/spot/", {"x": "x" * 2**20})) == (413, "too_large", [])
    assert error(staff.post("rates/spot/", {"x": "x"})) == (415, "unsupported_media_type", [])


def test_a_user_over_the_rate_limit_is_told_how_long_to_wait(api, redis, settings, monkeypatch):
    busy, other = api("MARKET"), api("RISK")
    now = datetime.now(UTC).replace(second=45)
    monkeypatch.setattr(clock, "now", lambda: now)
    settings.NOVATE_API_REQUESTS_A_MINUTE = 2
    *allowed, refused = (busy.get("days/") for _ in range(3))
    assert [response.status_code for response in (*allowed, other.get("days/"))] == [200] * 3
    assert (error(refused), refused["Retry-After"]) == ((429, "throttled", []), "15")
