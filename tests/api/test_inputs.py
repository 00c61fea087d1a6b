"""A request means what it says, and is measured before it is read."""

import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import get_resolver
from rest_framework import serializers

from approvals.notifications import notify
from core import clock
from core.api.endpoints import Write
from core.api.inputs import NO_FIELD
from core.web.forms import FormPage
from tests.web.reading import text

MIB = 2**20
MULTIPART = "multipart/form-data; boundary=x"


class Unread(io.RawIOBase):
    def read(self, size=-1):
        raise AssertionError("The body was read.")


def claiming(client, path, size, content_type=MULTIPART):
    """A request that says it has so many bytes."""
    claim = {"CONTENT_LENGTH": str(size), "CONTENT_TYPE": content_type, "wsgi.input": Unread()}
    return client.generic("POST", path, **claim)


def causes(response):
    assert response.status_code == 400, response.content
    return [(cause["field"], cause["code"]) for cause in response.json()["causes"]]


def views_of(kind, patterns=None):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(each, "url_patterns"):
            yield from views_of(kind, each.url_patterns)
        elif issubclass(view := getattr(each.callback, "view_class", object), kind):
            yield view


def paths(shape, above=""):
    shape = getattr(shape, "child", shape)
    for name, field in getattr(shape, "fields", {}).items():
        yield above + name, field
        yield from paths(field, f"{above}{name}.")


def test_a_body_over_its_routes_limit_is_refused_unread(ops, api):
    for client, path, size, said in (
        (Client(), "/login/", 65_537, "at most 64 KiB"),
        (Client(), "/uploads/rbi/", 65_537, "You are not logged in"),
        (ops, "/me/totp/", 3 * MIB, "at most 2.5 MiB"),
        (ops, "/uploads/rbi/", 34 * MIB, "A file can have at most 32 MiB"),
        (ops, "/margin/what-if/", 12 * MIB, "A file can have at most 10 MiB"),
    ):
        response = claiming(client, path, size)
        assert (response.status_code, said in text(response)) == (413, True), path
    assert claiming(Client(), "/api/v1/uploads/check/rbi/", 2 * MIB).status_code == 401
    for path, size in (("uploads/check/rbi/", 34 * MIB), ("rates/spot/", MIB + 1)):
        assert claiming(api("CLEARING"), path, size).json()["code"] == "too_large"


def test_a_file_within_the_limit_reaches_its_page(ops):
    file = SimpleUploadedFile("rates.csv", b"\0" * 3 * MIB)
    assert "rates.csv" in text(ops.post("/uploads/rbi/", {"file": file}))


def test_routes_declare_only_fields_that_they_have_and_a_size_for_each_file():
    views = list(views_of(Write))
    assert len(views) > 100
    for view in views:
        fields = dict(paths(view.input_class()))
        assert {*view.narrowed_by, *view.limited_by} <= {*fields, *NO_FIELD}, view
        takes_file = any(isinstance(field, serializers.FileField) for field in fields.values())
        assert takes_file == bool(view.most_file_bytes), view
    for page in views_of(FormPage):
        if "file" in getattr(page.form_class, "base_fields", ()):
            assert page.most_file_bytes, page


def test_a_long_list_is_refused_whole_and_an_error_is_of_bounded_size(api):
    risk, staff = api("RISK"), api("CLEARING")
    assert causes(risk.send("margin/what-if/", {"lines": [{}] * 501})) == [("lines", "max_length")]
    assert causes(risk.send("notifications/read/", {"ids": [0] * 10_001})) == [
        ("ids", "max_length")
    ]
    many = risk.send("notifications/read/", {"ids": [0] * 1_500})
    assert len(causes(many)) == 1_000
    assert "Only the first 1,000" in many.json()["message"]
    quoting = staff.send("uploads/check/rbi/", {"text": "a", "decimal": "x" * 500_000})
    assert causes(quoting) == [("decimal", "invalid_choice")]
    assert len(quoting.content) < 3_000


@pytest.mark.parametrize(
    ("path", "body", "field"),
    [
        ("orders/cancel-all/", {"instrumnet": "DG-20160927"}, "instrumnet"),
        ("orders/cancel-all/", {"account": "H1", "side": "buy"}, "side"),
        ("orders/cancel-all/?account=H1", {}, "?account"),
        ("orders/", {"time_in_force": "ioc"}, "time_in_force"),
        ("orders/", {"Triger": "1350.0"}, "Triger"),
        ("me/watch-list/", {"dry_run": True}, "dry_run"),
        ("give-ups/", {"lines": [{"quantity": 1}, {"lots": 1}]}, "lines.1.lots"),
        ("portfolio-transfers/", {"lines": [{"instrument": "DG"}]}, "lines.0.instrument"),
    ],
)
def test_an_unknown_name_is_refused_where_it_was_meant_to_narrow(api, path, body, field):
    assert causes(api("SA", "1001").send(path, body)) == [(field, "unknown_field")]


def test_elsewhere_it_is_named_in_a_warning(api):
    client = api("RISK")
    for number in range(3):
        notify([client.user], f"Number {number}", path="/", now=clock.now())
    first, second, last = client.user.notifications.order_by("id").values_list("id", flat=True)
    assert causes(client.send("notifications/read/", {"id": first})) == [("id", "unknown_field")]

    body = {"ids": [first], "through": last, 'a"\r\né': 1}
    answer = client.send("notifications/read/?x=1", body)
    assert answer.json() == {"marked": 1}
    assert answer["Warning"] == '299 - "Unknown, and so ignored: ?x, a____"'
    assert "Warning" not in client.send("notifications/read/", {"ids": [second]})
    answer = client.get("members/?limit=1&type=clearing&tpye=x")
    assert answer["Warning"] == '299 - "Unknown, and so ignored: ?tpye"'


def test_the_schema_comes_as_json_when_asked_and_its_parameters_get_no_warning(api):
    answer = Client().get("/api/schema/?format=json")
    assert "json" in answer["Content-Type"]
    staff, asked = api("CLEARING"), 0
    for path, methods in json.loads(answer.content)["paths"].items():
        names = [each["name"] for each in methods.get("get", {}).get("parameters", ())]
        if names and "{" not in path:
            query = {name: "1" if name == "limit" else "" for name in names}
            answer = staff.get(path, query)
            asked += answer.status_code == 200
            assert "Warning" not in answer, path
    assert asked > 30
