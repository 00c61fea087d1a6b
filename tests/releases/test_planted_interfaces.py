"""Breaks planted in the running product, which the record of the first release has to catch."""

from dataclasses import replace

import pytest
from django.urls import resolve
from drf_spectacular.generators import SchemaGenerator
from rest_framework import serializers

from accounts import ledger, loaders
from accounts.api import urls as account_urls
from accounts.api.accounts import NewPkaSerializer, PkaSerializer
from accounts.filters import AccountFilters
from core.files.spec import Column, Type
from novate.loads import KINDS
from settlement.management.commands.report import Command as ReportCommand
from settlement.reports import REPORTS
from tests.releases.surface import api, comparing, interfaces, python, records

RELEASE = "3e7aaec"
NEW_ACCOUNT = "POST /api/v1/accounts/"


def breaks_in(read):
    return list(comparing.breaks(records.read(RELEASE, read.__name__), read()))


def test_a_renamed_argument(monkeypatch):
    monkeypatch.setattr(ledger, "post_entry", lambda *, key, kind, day, value_date, legs: None)
    assert list(python.breaks(records.read(RELEASE, "python"), records.PACKAGES)) == [
        "accounts.ledger.post_entry: parameter was removed: amounts",
        "accounts.ledger.post_entry: parameter was added as required: legs",
    ]


def test_a_dropped_command(monkeypatch):
    monkeypatch.delitem(interfaces.get_commands(), "audit")
    assert breaks_in(interfaces.commands) == ["audit is gone"]


def test_changed_flags(monkeypatch):
    def add_arguments(self, parser):
        parser.add_argument("name", choices=set(REPORTS) - {"fees"})
        parser.add_argument("--day", "--date", required=True)  # A second name is no break.
        parser.add_argument("--format", action="store_true")
        parser.add_argument("--member", required=True)

    monkeypatch.setattr(ReportCommand, "add_arguments", add_arguments)
    assert breaks_in(interfaces.commands) == [
        "report: argument 1 has lost the value 'fees'",
        "report: --format is no longer given a value",
        "report: --output is gone",
        "report: --member is new and required",
    ]


def test_changed_kinds_of_file(monkeypatch):
    columns = [
        Column("member", Type.CODE),
        Column("account", Type.CODE, aliases=("code",)),  # No break either.
        Column("category", Type.TEXT),
        Column("country", Type.TEXT),
        Column("note", Type.TEXT, optional=True),
    ]
    monkeypatch.setattr(loaders, "ACCOUNTS", replace(loaders.ACCOUNTS, columns=columns))
    monkeypatch.setitem(KINDS, "accounts", "accounts.loaders.ACCOUNTS")
    monkeypatch.delitem(KINDS, "spot")
    assert set(breaks_in(interfaces.loads)) == {
        "accounts: name is gone",
        "accounts: country is new and required",
        "spot is gone",
    }


def test_changed_reports(book, monkeypatch):
    def give(name, *columns):
        report = REPORTS[name]
        monkeypatch.setitem(REPORTS, name, lambda day: replace(report(day), columns=columns))

    give("rounding", "date", "amount_usd")
    give("positions", "date", "member", "account", "instrument", "side", "quantity")
    give("ledger", "date", "value_date", "entry", "account", "amount_usd", "note")  # No break.
    monkeypatch.delitem(REPORTS, "fees")
    assert breaks_in(interfaces.reports) == [
        "positions: quantity is no longer column 5",
        "fees is gone",
        "rounding: balance_usd is gone",
    ]


def test_a_dropped_route_and_dropped_methods(monkeypatch):
    (history,) = (each for each in account_urls.urlpatterns if "history" in str(each.pattern))
    monkeypatch.setattr(history.pattern, "_route", "accounts/<int:pk>/past/")
    for path in ("/accounts/new/", "/api/v1/accounts/"):
        monkeypatch.setattr(resolve(path).func.view_class, "http_method_names", ["get"])
    assert breaks_in(interfaces.routes) == [
        "/accounts/new/: POST is gone",
        "/api/v1/accounts/: POST is gone",
        "/api/v1/accounts/{}/history/ is gone",
    ]


@pytest.fixture
def api_breaks(db):
    """In the list of accounts alone, as the whole schema takes seconds to make."""

    def find():
        patterns = [each for each in account_urls.urlpatterns if str(each.pattern) == "accounts/"]
        schema = SchemaGenerator(patterns=patterns).get_schema(public=True)
        schema["paths"] = {f"/api/v1{path}": each for path, each in schema["paths"].items()}
        record = records.read(RELEASE, "api")
        released = {label: record[label] for label in ("GET /api/v1/accounts/", NEW_ACCOUNT)}
        return list(comparing.breaks(released, api.operations(schema)))

    return find


@pytest.fixture
def plant_field(monkeypatch):
    def plant(serializer, name, field):
        get_fields = serializer.get_fields

        def changed(self):
            return {k: v for k, v in (get_fields(self) | {name: field}).items() if v is not None}

        monkeypatch.setattr(serializer, "get_fields", changed)

    return plant


def test_a_dropped_field_of_a_response(api_breaks, plant_field):
    plant_field(PkaSerializer, "closed_at", None)
    assert api_breaks() == [
        "GET /api/v1/accounts/: response results[].closed_at is gone",
        f"{NEW_ACCOUNT}: response closed_at is gone",
    ]


def test_a_dropped_query_parameter(api_breaks, monkeypatch):
    monkeypatch.delitem(AccountFilters.base_filters, "granted_to")
    assert api_breaks() == ["GET /api/v1/accounts/: query granted_to is gone"]


class Address(serializers.Serializer):
    city = serializers.CharField()


@pytest.mark.parametrize(
    ("name", "field", "expected"),
    [
        ("code", None, "code is gone"),
        ("code", serializers.IntegerField(), "code is no longer string"),
        ("country", serializers.CharField(), "country is new and required"),
        (
            "category",
            serializers.ChoiceField(["house", "segregated"]),
            "category has lost the value 'non-segregated'",
        ),
        ("category", serializers.CharField(), None),
        ("code", serializers.CharField(required=False), None),
        ("address", Address(required=False), None),
    ],
)
def test_a_changed_field_of_a_request(api_breaks, plant_field, name, field, expected):
    plant_field(NewPkaSerializer, name, field)
    assert api_breaks() == ([f"{NEW_ACCOUNT}: request {expected}"] if expected else [])


def test_an_optional_field_that_becomes_required():
    released, current = ({"POST /": {"request note": words}} for words in ([], ["required"]))
    assert list(comparing.breaks(released, current)) == ["POST /: request note is now required"]
